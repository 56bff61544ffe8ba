import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { allocateBuses } from '#paper';

const whole = (min, max) => fc.integer({ min, max });

const problems = fc
  .record({
    lines: fc.array(fc.record({ buses: whole(0, 3), accessibility: whole(0, 30) }), { minLength: 1, maxLength: 5 }),
    clusters: fc.array(fc.record({ accessibility: whole(0, 20), ridersPerHour: whole(0, 400) }), { minLength: 1, maxLength: 3 }),
    paths: fc.array(fc.option(fc.record({ kilometres: whole(1, 25), cycleSeconds: whole(1500, 6000) })), {
      minLength: 30,
      maxLength: 30,
    }),
    extraBuses: whole(0, 3),
    distanceWeight: whole(0, 2),
  })
  .map(({ paths, ...problem }) => ({
    ...problem,
    capacity: 120,
    candidates: paths
      .map((path, index) => path && { ...path, end: index % 2, cluster: (index >> 1) % 3, line: Math.floor(index / 6) })
      .filter((candidate) => candidate && candidate.line < problem.lines.length && candidate.cluster < problem.clusters.length),
  }));

/** Scores an allocation straight from Eq. 25-28. */
function score({ lines, clusters, capacity, distanceWeight }, regularBuses, extensions) {
  let objective = regularBuses.reduce((sum, buses, line) => sum + buses * lines[line].accessibility, 0);
  let leftBehind = 0;
  for (const { candidate, buses } of extensions) {
    const cluster = clusters[candidate.cluster];
    objective += buses * (lines[candidate.line].accessibility + cluster.accessibility - distanceWeight * candidate.kilometres);
    leftBehind += Math.max(0, cluster.ridersPerHour - (capacity * buses * 3600) / candidate.cycleSeconds);
  }
  return { unserved: clusters.length - extensions.length, leftBehind: Number(leftBehind.toFixed(6)), objective };
}

function* everyFleet(lines, extraBuses) {
  if (lines.length === 0) return yield [];
  for (let extra = 0; extra <= extraBuses; extra++) {
    for (const rest of everyFleet(lines.slice(1), extraBuses - extra)) yield [lines[0].buses + extra, ...rest];
  }
}

function exhaustive(problem) {
  let best;
  const visit = (cluster, regular, extensions) => {
    if (cluster === problem.clusters.length) {
      const next = score(problem, regular, extensions);
      if (!best || (next.unserved - best.unserved || next.leftBehind - best.leftBehind || best.objective - next.objective) < 0)
        best = next;
      return;
    }
    visit(cluster + 1, regular, extensions);
    for (const candidate of problem.candidates) {
      const taken = extensions.some((other) => other.candidate.line === candidate.line && other.candidate.end === candidate.end);
      if (candidate.cluster !== cluster || taken) continue;
      for (let buses = 1; buses <= regular[candidate.line]; buses++) {
        visit(cluster + 1, regular.with(candidate.line, regular[candidate.line] - buses), [...extensions, { candidate, buses }]);
      }
    }
  };
  for (const fleet of everyFleet(problem.lines, problem.extraBuses)) visit(0, fleet, []);
  return best;
}

const town = {
  lines: [
    { buses: 2, accessibility: 100 },
    { buses: 6, accessibility: 50 },
  ],
  clusters: [{ accessibility: 80, ridersPerHour: 10 }],
  candidates: [
    { line: 0, end: 0, cluster: 0, kilometres: 1, cycleSeconds: 3600 },
    { line: 1, end: 1, cluster: 0, kilometres: 9, cycleSeconds: 7200 },
  ],
  extraBuses: 0,
  capacity: 120,
  distanceWeight: 1,
};

describe('Stage 2', () => {
  it('matches exhaustive search on small instances, feasible or not', async () => {
    await fc.assert(
      fc.asyncProperty(problems, async (problem) => {
        const { regularBuses, extensions, objective, unserved, shortfalls } = await allocateBuses(problem);
        const best = exhaustive(problem);
        expect(score(problem, regularBuses, extensions)).toEqual(best);
        expect(objective).toBe(best.objective);
        expect(unserved).toHaveLength(best.unserved);
        expect(shortfalls.reduce((sum, { ridersPerHour }) => sum + ridersPerHour, 0)).toBeCloseTo(best.leftBehind, 4);

        const added = problem.lines.map(({ buses }, line) =>
          extensions.reduce((sum, it) => sum + (it.candidate.line === line ? it.buses : 0), regularBuses[line] - buses),
        );
        expect(Math.min(...added, ...regularBuses)).toBeGreaterThanOrEqual(0);
        expect(added.reduce((a, b) => a + b)).toBeLessThanOrEqual(problem.extraBuses);
        expect(new Set(extensions.map(({ candidate }) => `${candidate.line} ${candidate.end}`)).size).toBe(extensions.length);
      }),
    );
  });

  it('sends the biggest line to a cluster although a smaller one is nearer', async () => {
    expect(await allocateBuses(town)).toMatchObject({ regularBuses: [2, 0], extensions: [{ candidate: { line: 1 }, buses: 6 }] });
  });

  it('sends the nearer line once kilometres weigh enough', async () => {
    const { extensions } = await allocateBuses({ ...town, distanceWeight: 10 });
    expect(extensions).toMatchObject([{ candidate: { line: 0 }, buses: 2 }]);
  });

  it('still tells the nearer terminal when accessibility runs to millions', async () => {
    const { extensions } = await allocateBuses({
      ...town,
      clusters: [8e6, 7e6].map((accessibility) => ({ accessibility, ridersPerHour: 10 })),
      candidates: [0, 1].flatMap((line) =>
        [0, 1].flatMap((cluster) => [0, 1].map((end) => ({ line, end, cluster, kilometres: 3.5 - end, cycleSeconds: 3600 }))),
      ),
    });
    expect(extensions.map(({ candidate }) => candidate.end)).toEqual([1, 1]);
  });

  it('reports the riders that no line has room for, and the cluster that no road reaches', async () => {
    const allocation = await allocateBuses({
      ...town,
      clusters: [{ accessibility: 80, ridersPerHour: 1000 }, town.clusters[0]],
      candidates: [...town.candidates, { line: 0, end: 1, cluster: 1, kilometres: Infinity, cycleSeconds: Infinity }],
    });
    expect(allocation).toMatchObject({ unserved: [1], shortfalls: [{ cluster: 0, ridersPerHour: 640 }] });
  });

  it('serves nothing in a town with no bus line', async () => {
    const allocation = await allocateBuses({ ...town, lines: [], candidates: [], extraBuses: 5 });
    expect(allocation).toEqual({ regularBuses: [], extensions: [], unserved: [0], shortfalls: [], objective: 0 });
  });
});
