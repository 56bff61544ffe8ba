export { allocateBuses } from './allocation.js';
export type { Allocation, AllocationProblem, BusLine, Candidate, Cluster } from './allocation-model.js';
export { clusterPoints } from './clusters.js';
export { assumedDemand } from './demand.js';
export { openPaths, type OpenPath, type OpenPaths } from './open-paths.js';
