import { inflateSync } from 'node:zlib';
import { BaseDecoder, getDecoder, type GeoTIFFImage } from 'geotiff';
import { shellWord } from '../../support/shell.ts';
import { readPart } from '../file.ts';
import { limits } from '../limits.ts';
import { refuse } from '../refusal.ts';
import { decodeLzw } from './lzw.ts';
import type { Raster } from '../../model/raster.ts';
import { allocateCells, type CellWindow } from './source.ts';

type Samples = ArrayLike<number>;
type DecoderParameters = ConstructorParameters<typeof BaseDecoder>[0];

/** By TIFF's sample format and bits. */
const sampleTypes: Record<string, (new (buffer: ArrayBuffer) => Samples) | undefined> = {
  '1/8': Uint8Array,
  '1/16': Uint16Array,
  '1/32': Uint32Array,
  '2/8': Int8Array,
  '2/16': Int16Array,
  '2/32': Int32Array,
  '3/32': Float32Array,
  '3/64': Float64Array,
};

const compressions = { none: 1, lzw: 5, deflate: 8, oldDeflate: 32_946, packBits: 32_773, zstd: 50_000 };

/** Lends the package's predictors to bytes that are already unpacked. */
class Predictor extends BaseDecoder {
  override decodeBlock(buffer: ArrayBufferLike): ArrayBufferLike {
    return buffer;
  }
}

/** Unsigned numbers of fewer than 16 bits, as in masks. Each row starts on a byte. */
function unpackBits(bytes: Uint8Array, bits: number, perRow: number, rows: number): Uint16Array {
  const rowBytes = Math.ceil((perRow * bits) / 8);
  return new Uint16Array(perRow * rows).map((_, index) => {
    const bit = (index % perRow) * bits;
    const at = Math.floor(index / perRow) * rowBytes + (bit >> 3);
    const word = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    return (word >> (24 - bits - (bit & 7))) & ((1 << bits) - 1);
  });
}

/** A TIFF image, read strip by strip or tile by tile with every size checked against the file. */
export class TiffBlocks {
  private readonly file: string;
  private readonly image: GeoTIFFImage;
  private readonly compression: number;
  private readonly parameters: DecoderParameters;
  private readonly offsets: Samples;
  private readonly sizes: Samples;
  private readonly type: new (buffer: ArrayBuffer) => Samples;
  private readonly sampleBytes: number;
  /** Samples from one pixel to the next. */
  private readonly stride: number;

  constructor(file: string, image: GeoTIFFImage) {
    const tags = image.fileDirectory.toObject();
    const layout = image.isTiled ? 'Tile' : 'Strip';
    this.file = file;
    this.image = image;
    this.compression = Number(tags.Compression ?? compressions.none);
    this.offsets = tags[`${layout}Offsets`] as Samples;
    this.sizes = tags[`${layout}ByteCounts`] as Samples;
    this.sampleBytes = image.getBitsPerSample() / 8;
    this.stride = image.planarConfiguration === 1 ? image.getSamplesPerPixel() : 1;
    this.parameters = {
      tileWidth: image.getTileWidth(),
      tileHeight: image.getTileHeight(),
      planarConfiguration: image.planarConfiguration,
      bitsPerSample: tags.BitsPerSample as number[],
      predictor: this.compression === compressions.none ? 1 : Number(tags.Predictor ?? 1),
    };
    const isPacked = image.getSampleFormat() === 1 && this.sampleBytes < 2 && this.sampleBytes !== 1;
    const type = isPacked ? Uint16Array : sampleTypes[`${image.getSampleFormat()}/${image.getBitsPerSample()}`];
    const { tileWidth, tileHeight, predictor } = this.parameters;
    const isKnown =
      Object.values(compressions).includes(this.compression) && !(predictor === 2 && this.sampleBytes > 4);
    if (!type || !isKnown || tileWidth * tileHeight * this.stride * this.sampleBytes > limits.tiffBlockBytes) {
      const command = `gdal_translate -ot Float32 -co COMPRESS=DEFLATE -co TILED=YES ${shellWord(file)} converted.tif`;
      refuse(file, `its number type, compression or block size is not supported. Convert it with: ${command}`);
    }
    this.type = type;
    const blocks = Math.ceil(image.getWidth() / tileWidth) * Math.ceil(image.getHeight() / tileHeight);
    const bands = image.getSamplesPerPixel() / this.stride;
    if (this.offsets?.length !== blocks * bands || this.sizes?.length !== blocks * bands) {
      throw new Error('its list of blocks does not fit its size');
    }
  }

  get isSingle(): boolean {
    return this.type === Float32Array;
  }

  private async unpack(packed: Buffer, size: number): Promise<Uint8Array> {
    if (this.compression === compressions.none) return packed;
    if (this.compression === compressions.lzw) return decodeLzw(packed, size);
    if (this.compression === compressions.deflate || this.compression === compressions.oldDeflate) {
      return inflateSync(packed, { maxOutputLength: size });
    }
    if (this.compression === compressions.zstd) {
      // The streaming decoder that the geotiff package uses never returns from a damaged block.
      const zstd = new (await import('zstddec')).ZSTDDecoder();
      await zstd.init();
      return zstd.decode(packed, size);
    }
    const decoder = await getDecoder(this.compression, this.parameters);
    return new Uint8Array(await decoder.decodeBlock(new Uint8Array(packed).buffer));
  }

  /** Undefined for a block that a sparse file leaves out. */
  private async readBlock(index: number, rows: number): Promise<Samples | undefined> {
    if (this.sizes[index] === 0) return undefined;
    const { tileWidth, tileHeight, predictor } = this.parameters;
    const rowBytes = Math.ceil(tileWidth * this.stride * this.sampleBytes);
    const packed = readPart(this.file, this.offsets[index], Math.min(this.sizes[index], limits.tiffBlockBytes));
    const unpacked = packed.length === this.sizes[index] && (await this.unpack(packed, tileHeight * rowBytes));
    if (!unpacked || unpacked.length < rows * rowBytes) throw new Error(`block ${index} is incomplete`);
    if (this.sampleBytes % 1 !== 0) return unpackBits(unpacked, 8 * this.sampleBytes, tileWidth * this.stride, rows);
    const { buffer } = new Uint8Array(unpacked.subarray(0, rows * rowBytes));
    // Differences are taken between numbers, so bytes must be in order first. The float predictor has its own order.
    if (!this.image.littleEndian && predictor !== 3 && this.sampleBytes > 1) {
      Buffer.from(buffer)[`swap${(8 * this.sampleBytes) as 16 | 32 | 64}`]();
    }
    return new this.type((await new Predictor(this.parameters).decode(buffer)) as ArrayBuffer);
  }

  /** `band` counts from 0. `absent` is the value of blocks that are left out. */
  async read(window: CellWindow, band: number, absent: number): Promise<Raster['values']> {
    const { tileWidth, tileHeight } = this.parameters;
    const fitsSingle = this.isSingle || this.sampleBytes <= 2;
    const [plane, sample] = this.stride > 1 ? [0, band] : [band, 0];
    const firstBlock = (plane * this.offsets.length) / this.image.getSamplesPerPixel();
    const values = allocateCells(this.file, window, fitsSingle ? 'single' : 'double');
    const across = Math.ceil(this.image.getWidth() / tileWidth);
    const [right, bottom] = [window.column + window.columns, window.row + window.rows];
    for (let top = window.row - (window.row % tileHeight); top < bottom; top += tileHeight) {
      for (let left = window.column - (window.column % tileWidth); left < right; left += tileWidth) {
        const rows = Math.min(tileHeight, this.image.getHeight() - top);
        const block = await this.readBlock(firstBlock + (top / tileHeight) * across + left / tileWidth, rows);
        const [first, end] = [Math.max(left, window.column), Math.min(left + tileWidth, right)];
        for (let row = Math.max(top, window.row); row < Math.min(top + rows, bottom); row++) {
          const from = (row - top) * tileWidth - left;
          const to = (row - window.row) * window.columns - window.column;
          for (let column = first; column < end; column++) {
            values[to + column] = block ? block[(from + column) * this.stride + sample] : absent;
          }
        }
      }
    }
    return values;
  }
}
