/** Gives a function that reports each step of a long task on stderr, with the seconds since the task began. */
export function startProgress(): (step: string) => void {
  const startedAt = performance.now();
  let lastStep: string | undefined;
  return (step) => {
    if (step === lastStep) return;
    lastStep = step;
    const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
    process.stderr.write(`${seconds.padStart(6)} s  ${step}\n`);
  };
}
