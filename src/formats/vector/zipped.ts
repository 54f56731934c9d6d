import { unzipSync } from 'fflate';
import { chooseOne } from '../choice.ts';
import { readBytes } from '../file.ts';
import { limits } from '../limits.ts';
import { refuse, refuseDamaged } from '../refusal.ts';
import type { ShapefileParts } from './shapefile.ts';

function unzip(file: string, archive: Buffer, wants: (name: string) => boolean): Record<string, Uint8Array> {
  try {
    return unzipSync(archive, {
      filter: ({ name, originalSize }) => {
        if (!wants(name)) return false;
        if (originalSize > limits.fileBytes)
          refuse(file, `${name} in it passes 2 GiB. Cut it down to the model's area.`);
        return true;
      },
    });
  } catch (error) {
    if (error instanceof Error && /compression type/.test(error.message)) {
      refuse(file, 'this archive is packed by a method that Freshet lacks. Unpack it, and name the .shp file.');
    }
    return refuseDamaged(file, 'zip', error);
  }
}

/** The parts of a shapefile in an archive, in whatever folder. Nothing is written to disk. */
export function zippedParts(file: string, layer: string | undefined): ShapefileParts {
  const archive = readBytes(file);
  const members: string[] = [];
  unzip(file, archive, (name) => members.push(name) < 0);
  // macOS adds a hidden twin of each file.
  const stems = members
    .filter((name) => /\.shp$/i.test(name) && !/(^|\/)\._/.test(name))
    .map((name) => name.slice(0, -4));
  if (stems.length === 0)
    refuse(file, 'this zip archive holds no shapefile. Unpack it, and name the file that is meant.');
  const short = stems.map((stem) => stem.replace(/.*[/\\]/, ''));
  const names = new Set(short).size === short.length ? short : stems;
  const stem = stems[names.indexOf(chooseOne(file, 'layer', names, layer?.replace(/\.shp$/i, '')))];
  return (extension) => {
    const name = members.find((each) => each.toLowerCase() === `${stem}.${extension}`.toLowerCase());
    const bytes = name === undefined ? undefined : unzip(file, archive, (each) => each === name)[name];
    return bytes?.length
      ? { name: `${file}/${name}`, bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) }
      : undefined;
  };
}
