export const RUNNERS = ["threads", "slurm"] as const;
export const DEFAULT_JOBS = 200;
