import { expect, test } from 'vitest';
import { levelOf, volumeAt } from '../../src/structures/storage.ts';
import { refusal, resolved } from '../case/helpers.ts';
import { series } from '../solver/simulate.ts';
import { line } from './helpers.ts';

const BREACH = { at: [5, 5], bottom: 1, width: 2, duration: 60 };
const wall = (keys, breach?) => ({
  walls: { dam: { line: line(5, 0, 5, 10), crest: 3, ...keys, ...(breach && { breach: { ...BREACH, ...breach } }) } },
});
const pool = (keys) => ({
  boundaries: { left: { pool: { storage: series(0, 0, 5, 500), level: 2, crest: 3, ...keys } } },
});
const culvert = (keys) => ({ culverts: { pipe: { from: [2, 5], to: [8, 5], diameter: 1, ...keys } } });

test.each([
  [wall({}, { bottom: -1 }), /walls.dam.breach.bottom: -1 is below the ground/],
  [wall({}, { bottom: 3 }), /walls.dam.breach.bottom: 3 is not under the crest/],
  [wall({}, { width: 12 }), /walls.dam.breach: the floor, 12 m wide, reaches 1 m past the end/],
  [wall({}, { width: 0 }), /walls.dam.breach.width: the breach has neither/],
  [wall({}, { at: [9, 5] }), /walls.dam.breach.at: it lies 4 m from the wall/],
  [wall({}, { at: undefined }), /walls.dam.breach: "at" is needed/],
  [wall({}, { duration: undefined }), /walls.dam.breach: "duration" is needed/],
  [wall({}, { method: 'macdonald' }), /walls.dam.breach.method: it needs the water/],
  [wall({}, { mode: 'piping', pipeLevel: 4 }), /walls.dam.breach.pipeLevel: it must lie between/],
  [wall({ crest: [1, 2, 3] }), /walls.dam.crest: there are 3 levels, but the line has 2 points/],
  [wall({ line: line(20, 0, 20, 10) }), /walls.dam.line: it parts no two cells/],
  [
    {
      ...wall({ line: line(5, 0, 5, 7) }),
      initial: { level: { reservoir: { point: [1, 1], level: 2, dam: line(5, 0, 5, 7) } } },
    },
    /gets round the dam/,
  ],
  [pool({ storage: series(0, 0, 3, 500, 5, 400) }), /boundaries.left.pool.storage.2: the volume must grow/],
  [pool({ level: 102 }), /boundaries.left.pool.level: 102 is outside the storage table/],
  [pool({ inflow: -1 }), /boundaries.left.pool.inflow: .* negative/],
  [pool({ breach: { bottom: -2, width: 2, duration: 0 } }), /pool.breach.bottom: -2 is below the ground/],
  [pool({ breach: { bottom: 0, width: 20, duration: 0 } }), /pool.breach: the floor, 20 m wide, .* "crestLength"/],
  [culvert({ to: [11, 5] }), /culverts.pipe.to: \(11, 5\) is outside the mesh/],
  [culvert({ from: [2.1, 5.5], to: [2.15, 5.5] }), /culverts.pipe: both ends lie in one cell/],
  [culvert({ inlet: 'wingwalls' }), /culverts.pipe.inlet: the inlet of a pipe is square-edge or groove-end/],
  [{ ...wall({}), culverts: { dam: culvert({}).culverts.pipe } }, /culverts.dam: another structure has this name/],
  [{ infiltration: { conductivity: 10, suction: 100, deficit: 30 } }, /infiltration.deficit: it is a share/],
  [{ infiltration: { rate: -1 } }, /infiltration.rate: must be at least 0/],
  [{ infiltration: { rate: { module: 'soil.js' } } }, /infiltration.rate: .*no module/],
])('impossible input %# is refused with its place', async (keys, message) => {
  expect(await refusal(resolved(keys))).toMatch(message);
});

test.each([
  [{ bed: 100, ...wall({}) }, /walls.dam.crest: it is nowhere above the ground/],
  [{ bed: 100, ...culvert({ inverts: [1, 0] }) }, /culverts.pipe.inverts: the barrel at "from" lies wholly under/],
  [{ viscosity: 'depth-scaled' }, /viscosity: .* Set "manning"/],
])('doubtful input %# warns', async (keys, message) => {
  expect((await resolved(keys)).warnings[0]).toMatch(message);
});

const storageOf = async (text, more = {}) =>
  (await resolved(pool({ storage: { file: 'lake.csv', ...more } }), { 'lake.csv': text })).model.structures.pools[0]
    .storage;

test.each([
  'level,volume\n0,0\n2,2000\n4,8000\n',
  '0 0\n2 2000\n4 8000\n',
  '\ufeffStorage (ML);Elevation (m)\r\n8;4\r\n2,0;2\r\n0;0\r\n',
  'Lake survey\n\nstage_m,area_ha,volume_m3\n0,0,0\n2,0.2,2000\n4,0.4,8000\n',
  'Level (m),Surface area (km²)\n0,0\n2,0.002\n4,0.004\n',
  'level [cm],capacity [10^6 m3]\n0,0\n200,0.002\n400,0.008\n',
])('a storage table reads as people save it, %#', async (text) => {
  const { levels, volumes } = await storageOf(text);
  expect([...levels]).toEqual([0, 2, 4]);
  expect([...volumes]).toEqual([0, 2000, 8000].map((volume) => expect.closeTo(volume, 9)));
});

test('a table of areas is a cone between its rows, both ways', async () => {
  const storage = await storageOf('0,0\n4,4000\n', { quantity: 'area' });
  expect([volumeAt(storage, 1), levelOf(storage, 4500), levelOf(storage, 12_000)]).toEqual([500, 3, 5]);
});

test.each([
  ['level,volume\n0,0\n2,2000\n4,1000\n', /lake.csv, line 4.*the volume must grow/],
  ['level,volume (barrels)\n0,0\n4,1000\n', /the unit of "volume \(barrels\)" is unknown/],
  ['level,size\n0,0\n4,1000\n', /a column "volume" or "area"/],
  ['Volumes in ML\nlevel,volume\n0,0\n4,1000\n', /its title names the unit "ML"/],
])('an unclear storage table %# is refused', async (text, message) => {
  expect(await refusal(storageOf(text))).toMatch(message);
});
