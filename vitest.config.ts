import { configDefaults, defineConfig, type ViteUserConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

export const SLOW = '**/*.slow.test.ts';
/** Three brokers take two minutes of both cores, so only `npm run faults` starts them. */
const CLUSTER = 'test/faults/cluster.slow.test.ts';

const LONGEST = /test\/(faults|referee|e2e\/published-files)/;

/** A fresh clone knows no test's duration, and one that takes minutes would otherwise end the run with a core idle. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = ({ moduleId }: TestSpecification): number => Number(LONGEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

/** What every test run shares. */
export const everyTest = {
  ssr: { resolve: { conditions: ['source', 'node'] } },
  test: {
    include: ['{apps,libs}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    // The tests' own servers are on loopback, where a developer's proxy could not reach them.
    env: { STOPGAP_CACHE_DIR: 'off', no_proxy: `127.0.0.1,localhost,${process.env.no_proxy ?? process.env.NO_PROXY ?? ''}` },
    globalSetup: ['libs/accessibility/build.mjs'],
    setupFiles: ['test/support/set-up.ts'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    // Files share their modules, since loading them anew for each would take longer than most tests.
    isolate: false,
  },
} satisfies ViteUserConfig;

/** The quick tier needs Node alone and downloads nothing. Kafka, faults, browsers, journey planners and real cities are slow. */
export default defineConfig({
  ...everyTest,
  test: {
    ...everyTest.test,
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        ...everyTest,
        test: { ...everyTest.test, globalSetup: [], name: 'quick', exclude: [...configDefaults.exclude, SLOW] },
      },
      {
        ...everyTest,
        test: {
          ...everyTest.test,
          globalSetup: [],
          name: 'slow',
          include: [`{apps,libs,test}/${SLOW}`],
          exclude: [...configDefaults.exclude, CLUSTER],
        },
      },
    ],
  },
});
