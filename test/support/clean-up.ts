/** Test files share their modules, so a hook that a helper registers as it loads would run for the first file alone. */
export const afterEachFile: (() => unknown)[] = [];
