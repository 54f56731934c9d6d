import { cumsum } from 'd3-array';
import { signedArea, type Triangles } from '../figures/triangles.ts';
import { FRAME_QUANTITIES } from '../export/quantities.ts';
import { MAP_VARIABLES } from '../output/layout.ts';
import { classScale, type Palette, rampScale } from '../figures/colours.ts';
import { finiteRange } from '../figures/numbers.ts';
import type { Layer } from './viewer/data.ts';

interface Look {
  description: string;
  units: string;
  palette: Palette;
  /** `amount` starts at 0, `height` anywhere, and `class` is a whole number. */
  kind: 'amount' | 'height' | 'class';
}

const LOOKS = {
  depth: { ...FRAME_QUANTITIES.depth, palette: 'water', kind: 'amount' },
  level: { ...FRAME_QUANTITIES.level, palette: 'viridis', kind: 'height' },
  speed: { ...FRAME_QUANTITIES.speed, palette: 'heat', kind: 'amount' },
  refinement: { description: 'Refinement level', units: '', palette: 'heat', kind: 'class' },
  partition: { description: 'Partition', units: '', palette: 'categories', kind: 'class' },
  maxDepth: { ...MAP_VARIABLES.maxDepth, palette: 'water', kind: 'amount' },
  maxLevel: { ...MAP_VARIABLES.maxLevel, palette: 'viridis', kind: 'height' },
  maxSpeed: { ...MAP_VARIABLES.maxSpeed, palette: 'heat', kind: 'amount' },
  maxHazard: { ...MAP_VARIABLES.maxHazard, description: 'Greatest depth × speed', palette: 'heat', kind: 'amount' },
  arrivalTime: { ...MAP_VARIABLES.arrivalTime, palette: 'time', kind: 'amount' },
  duration: { ...MAP_VARIABLES.duration, palette: 'viridis', kind: 'amount' },
  bed: { ...MAP_VARIABLES.bed, palette: 'ground', kind: 'height' },
} satisfies Record<string, Look>;

export type LayerKey = keyof typeof LOOKS;

const UNITS_IN_PRINT: Record<string, string> = { 'm s-1': 'm/s', 'm2 s-1': 'm²/s' };
const SAMPLES_FROM_FIELD = 2000;

/** Sees all the fields of a layer, so that one colour scale serves them all. */
export class LayerSurvey {
  private readonly extremes: number[] = [];
  private readonly samples: { value: number; area: number }[] = [];

  see(mesh: Triangles, values: ArrayLike<number>): this {
    this.extremes.push(...(finiteRange([values]) ?? []));
    const stride = Math.ceil(values.length / SAMPLES_FROM_FIELD);
    for (let i = 0; i < values.length; i += stride) {
      if (values[i] > 0) this.samples.push({ value: values[i], area: stride * signedArea(mesh, i) });
    }
    return this;
  }

  layer(key: LayerKey, source: Layer['source']): Layer {
    const { description, units, palette, kind } = LOOKS[key];
    const [least, greatest] = finiteRange([this.extremes]) ?? [0, 0];
    const scales = {
      amount: () => rampScale(palette, [0, greatest], this.median()),
      height: () => rampScale(palette, [least, greatest]),
      class: () => classScale(palette, [0, greatest]),
    };
    return { key, name: description, unit: UNITS_IN_PRINT[units] ?? units, scale: scales[kind](), source };
  }

  /** By area, since a few large cells on a plain fill more of a map than many small ones in a gorge. */
  private median(): number | undefined {
    const sorted = this.samples.toSorted((a, b) => a.value - b.value);
    const areas = cumsum(sorted, ({ area }) => area);
    return sorted.find((_, i) => areas[i] >= areas[areas.length - 1] / 2)?.value;
  }
}
