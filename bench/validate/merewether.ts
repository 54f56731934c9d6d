import { join } from 'node:path';
import { atMost, inUnit, rootMeanSquare, saveFigure, signed } from '../support/index.ts';
import { type Experiment, floodMarks, marksChart, readColumn } from './measured.ts';

const metres = inUnit('m', 2);

export const merewether: Experiment = {
  name: 'merewether',
  quick: ['mesh.maxArea=32', 'mesh.regions.0.maxArea=16'],
  async compare(finished) {
    const marks = floodMarks(finished);
    const errors = marks.map(({ error }) => error);
    const file = join(finished.data, 'peak_levels.csv');
    const measured = readColumn(file, 'observed_level');
    const tuflow = readColumn(file, 'tuflow_1m').map((level, row) => level - measured[row]);
    const names = marks.map(({ name }) => name);
    await saveFigure('validation-merewether', {
      panels: [marksChart('Merewether', names, { Freshet: errors, 'TUFLOW, 1 m grid': tuflow })],
    });
    return [
      atMost('RMS error of the peak levels', rootMeanSquare(errors), 0.22, inUnit('m', 3), 'TUFLOW 0.15 to 0.22 m'),
      ...marks.map(({ name, error }, row) => ({
        name: `error at mark ${name}`,
        found: signed(metres)(error),
        reference: `TUFLOW ${signed(metres)(tuflow[row])}`,
      })),
    ];
  },
};
