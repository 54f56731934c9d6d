import { cumsum } from 'd3-array';
import { signedArea, type Triangles } from '../figures/triangles.ts';
import { FRAME_QUANTITIES } from '../export/quantities.ts';
import { MAP_VARIABLES } from '../output/layout.ts';
import { classScale, type Palette, rampScale, timeScale } from '../figures/colours.ts';
import { finiteRange } from '../figures/numbers.ts';
import type { Layer } from './viewer/data.ts';

export interface Look {
  description: string;
  units: string;
  palette: Palette;
  /** `amount` starts at 0, `share` also ends at 1, `height` anywhere, `change` has either sign, and `class` is a whole number. */
  kind: 'amount' | 'height' | 'change' | 'time' | 'class' | 'share';
  /** The key of the map whose colour scale this one shares. */
  scaleOf?: string;
  /** The name of each class, where these are fixed. */
  classes?: Record<number, string>;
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
  hazardClass: {
    description: 'Hazard class',
    units: '',
    palette: 'hazard',
    kind: 'class',
    classes: { 1: 'H1', 2: 'H2', 3: 'H3', 4: 'H4', 5: 'H5', 6: 'H6' },
  },
  arrivalTime: { ...MAP_VARIABLES.arrivalTime, palette: 'time', kind: 'time' },
  peakTime: { ...MAP_VARIABLES.peakTime, palette: 'time', kind: 'time' },
  duration: { ...MAP_VARIABLES.duration, palette: 'viridis', kind: 'time' },
  bed: { ...MAP_VARIABLES.bed, palette: 'ground', kind: 'height' },
} satisfies Record<string, Look>;

const UNITS_IN_PRINT: Record<string, string> = { 'm s-1': 'm/s', 'm2 s-1': 'm²/s' };
const SAMPLES_FROM_FIELD = 5003;
/** A change that is negative on less of the ground than this keeps all the colours for its positive side. */
const NOTABLE_SHARE = 0.05;

/** Sees all the fields of a layer, so that one colour scale serves them all. */
export class LayerSurvey {
  private readonly extremes: number[] = [];
  private readonly samples: { value: number; area: number }[] = [];

  private negatives: number = 0;

  /** The values lie on a mesh, or else on pixels. */
  see(values: ArrayLike<number>, mesh?: Triangles): this {
    this.extremes.push(...(finiteRange([values]) ?? []));
    const stride = Math.ceil(values.length / SAMPLES_FROM_FIELD);
    for (let i = 0; i < values.length; i += stride) {
      if (values[i] < 0) this.negatives++;
      if (values[i] > 0) this.samples.push({ value: values[i], area: stride * (mesh ? signedArea(mesh, i) : 1) });
    }
    return this;
  }

  /** A layer that no run has brings its own look. */
  layer(key: string, source: Layer['source'], look: Look = LOOKS[key as keyof typeof LOOKS]): Layer {
    const { description: name, units, palette, kind, classes } = look;
    const [least, greatest] = finiteRange([this.extremes]) ?? [0, 0];
    if (kind === 'time') return { key, name, source, isTime: true, ...timeScale(palette, greatest) };
    const isTwoSided = this.negatives > NOTABLE_SHARE * (this.negatives + this.samples.length);
    const scales = {
      amount: () => rampScale(palette, [0, greatest], this.median()),
      share: () => rampScale(palette, [0, 1]),
      height: () => rampScale(palette, [least, greatest]),
      change: () =>
        isTwoSided ? rampScale('diverging', [least, greatest]) : rampScale(palette, [0, greatest], this.median()),
      class: () => ({
        ...classScale(palette, finiteRange([Object.keys(classes ?? {}).map(Number)]) ?? [0, greatest]),
        labels: classes && Object.values(classes),
      }),
    };
    return { key, name, unit: UNITS_IN_PRINT[units] ?? units, scale: scales[kind](), source };
  }

  /** By area, since a few large cells on a plain fill more of a map than many small ones in a gorge. */
  private median(): number | undefined {
    const sorted = this.samples.toSorted((a, b) => a.value - b.value);
    const areas = cumsum(sorted, ({ area }) => area);
    return sorted.find((_, i) => areas[i] >= areas[areas.length - 1] / 2)?.value;
  }
}
