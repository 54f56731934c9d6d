export { estimateTriangles, meshOutline } from './outline-mesh.ts';
export type { MeshPlan } from './plan.ts';
export { inSquares, meshSquares, touchedSquares, wholeSquares } from './valid-area.ts';
