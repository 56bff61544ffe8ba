import loadGlpk, { type GLPK } from 'glpk.js/node';

/** A coefficient and a variable's name. */
export type Term = readonly [number, string];

export interface Row {
  readonly terms: readonly Term[];
  readonly atMost: number;
}

/** No variable is negative. */
export interface Program {
  readonly maximise: readonly Term[];
  readonly rows: readonly Row[];
  readonly binaries: readonly string[];
}

export type Solution = Readonly<Record<string, number>>;

/** A safety net, far above what a capital's network takes: the best solution so far is used. */
const TIME_LIMIT_SECONDS = 20;

let loading: Promise<GLPK> | undefined;

/** Gives undefined where no solution was found. Blocks the thread while it solves. */
export async function solve({ maximise, rows, binaries }: Program): Promise<Solution | undefined> {
  const glpk = await (loading ??= loadGlpk());
  const variables = (terms: readonly Term[]): { coef: number; name: string }[] => terms.map(([coef, name]) => ({ coef, name }));
  const { result } = glpk.solve(
    {
      name: 'program',
      objective: { direction: glpk.GLP_MAX, name: 'objective', vars: variables(maximise) },
      subjectTo: rows.map(({ terms, atMost }, index) => ({
        name: `row${index}`,
        vars: variables(terms),
        bnds: { type: glpk.GLP_UP, lb: 0, ub: atMost },
      })),
      binaries: [...binaries],
    },
    { msglev: glpk.GLP_MSG_OFF, mipgap: 0, tmlim: TIME_LIMIT_SECONDS },
  );
  return result.status === glpk.GLP_OPT || result.status === glpk.GLP_FEAS ? result.vars : undefined;
}
