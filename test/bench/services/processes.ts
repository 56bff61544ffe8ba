import { spawn, type ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';

const children = new Set<ChildProcess>();
process.on('exit', () => children.forEach((child) => child.kill('SIGKILL')));

export interface Child {
  /** Gives the first match in the output. Fails if the process ends first. */
  waitFor(pattern: RegExp, seconds: number): Promise<RegExpExecArray>;
  stop(): Promise<void>;
}

/** Starts a process that does not outlive this one. */
export function start(command: string, args: readonly string[], env: Record<string, string> = {}): Child {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  children.add(child);
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-100_000)));
  child.on('close', (code) => code && console.error(`${command} failed:\n${output.slice(-3000)}`));
  const closed = new Promise((resolve) => child.on('close', resolve)).then(() => void children.delete(child));
  return {
    async waitFor(pattern, seconds) {
      await until(`${pattern}`, seconds, () => pattern.test(output) || !children.has(child));
      const match = pattern.exec(output);
      if (!match) throw new Error(`${command} ended before it printed ${pattern}`);
      return match;
    },
    stop() {
      child.kill('SIGKILL');
      return closed;
    },
  };
}

export async function until(what: string, seconds: number, holds: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = performance.now() + seconds * 1000;
  while (!(await holds())) {
    if (performance.now() > deadline) throw new Error(`Waited ${seconds} seconds for ${what}`);
    await sleep(50);
  }
}
