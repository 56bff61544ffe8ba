/**
 * Whether tests must skip for want of something, which it then says. Under STOPGAP_REQUIRE_TOOLS=1 it throws instead, unless
 * the thing is `optional`: one that a CI script cannot fetch.
 *
 *     describe.skipIf(lacks('promtool', isInstalled('promtool')))('the alerting rules', () => { ... });
 */
export function lacks(what: string, found: unknown, { optional = false, cause = undefined as unknown } = {}): boolean {
  if (found) return false;
  if (!optional && process.env.STOPGAP_REQUIRE_TOOLS === '1')
    throw new Error(`${what} is required, and could not be had`, { cause });
  console.warn(`Skipping the tests that need ${what}.`);
  return true;
}
