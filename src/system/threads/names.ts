export const RUNNERS = ["threads", "slurm"] as const;
export const DEFAULT_JOBS = 200;

export const MB = 1 << 20;
export const LEAST_MEMORY = 128 * MB;
