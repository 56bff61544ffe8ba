import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEachFile } from './clean-up.js';
import { projectRoot } from './shared.js';

export { freePort } from './ports.js';

/** The built command line: `npm run build` must have run. */
export const cliPath = join(projectRoot, 'dist', 'apps', 'cli', 'src', 'main.js');

export interface ProcessOptions {
  cwd?: string;
  env?: Record<string, string>;
}

const running = new Set<TestProcess>();
const folders: string[] = [];

afterEachFile.push(async () => {
  await Promise.all([...running].map((child) => child.stop('SIGKILL')));
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A child process that keeps its output, and is killed when the test file ends. */
export class TestProcess {
  stdout = '';
  stderr = '';
  hasExited = false;
  /** The exit code, or null after a signal. */
  readonly exited: Promise<number | null>;
  private readonly child: ChildProcess;

  constructor(command: string, args: string[], { cwd, env }: ProcessOptions = {}) {
    this.child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
    this.child.stdout?.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.child.on('error', (error) => (this.stderr += error.message));
    running.add(this);
    this.exited = new Promise((resolve) =>
      this.child.on('close', (code) => {
        this.hasExited = true;
        running.delete(this);
        resolve(code);
      }),
    );
  }

  /** Waits for the pattern on stdout or stderr, and fails with the output if the process ends first. */
  async waitFor(pattern: RegExp, timeoutMs = 100_000): Promise<RegExpExecArray> {
    const deadline = Date.now() + timeoutMs;
    for (;;) {
      const match = pattern.exec(this.stdout) ?? pattern.exec(this.stderr);
      if (match) return match;
      if (this.hasExited || Date.now() > deadline) {
        throw new Error(`The process never printed ${pattern}:\n${this.stdout.slice(-3000)}\n${this.stderr.slice(-3000)}`);
      }
      await sleep(25);
    }
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}

export function startCli(args: string[], options?: ProcessOptions): TestProcess {
  return new TestProcess(process.execPath, [cliPath, ...args], options);
}

export async function runCli(args: string[], options?: ProcessOptions) {
  const child = startCli(args, options);
  const code = await child.exited;
  return { code, stdout: child.stdout, stderr: child.stderr };
}

/** An empty folder that is removed when the test file ends. */
export function scratchDir(): string {
  const folder = mkdtempSync(join(tmpdir(), 'stopgap-test-'));
  folders.push(folder);
  return folder;
}
