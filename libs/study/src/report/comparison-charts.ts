import { scaleLinear } from 'd3-scale';
import type { Method } from '#events';
import type { Markup } from '#files';
import { compact, extraBusesText, METHOD_NAMES, number, percent, signed, signedPercent } from '../format.js';
import { fleetsOf, gainsOverReplacement, isHit, METHODS, trialOf, trialsOf } from '../loss.js';
import type { Comparison, Trial } from '../model.js';
import { chart, seriesLegend, type Axis, type Pen, type Series } from './chart.js';
import { panels, section, whoIsHit, type Caption } from './page.js';
import { extentOf } from './shades.js';

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const PENS: Record<Method, Pen> = {
  replacement: { colour: '#cc79a7', marker: 'M-4 -4h8v8h-8z' },
  pulled: { colour: '#009e73', marker: 'M0 -5.5l5.5 5.5l-5.5 5.5l-5.5 -5.5z' },
  paper: { colour: '#e69f00', marker: 'M0 -5.5l5 9h-10z' },
  search: { colour: '#0072b2', marker: 'M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0' },
};
const NORMAL = { label: 'Normal day', colour: '#1b1f24' };
const NOTHING = { label: 'Nothing done', colour: '#1b1f24', dashes: '4 3' };

/** More steps than this would not show on a curve. */
const CURVE_STEPS = 200;

export function gainFigure(study: Comparison): Markup {
  const rows = fleetsOf(study).map((extraBuses, row, fleets) => {
    const methods = ['paper', 'search'] as const;
    const gains = methods.map((method) =>
      gainsOverReplacement(study, trialOf(study, method, extraBuses)).map(({ gain }) => gain),
    );
    const x = { format: number, label: row === fleets.length - 1 ? 'Tiles, worst hit first' : undefined };
    const y = { format: signedPercent, including: [-0.01, 0.01, ...extentOf(gains.flat())] };
    return methods.map((method, column) => {
      const points = gains[column].flatMap((gain, rank) => [rank, rank + 1].map((edge) => [edge, gain] as const));
      const title = `${METHOD_NAMES[method]}, ${extraBusesText(extraBuses)}`;
      return chart({ title }, [520, x.label ? 158 : 140], { x, y }, [{ ...PENS[method], points, filled: true }]);
    });
  });
  return section(
    'Gain over the replacement bus, tile by tile',
    `Each tile’s accessibility against what as many replacement buses would give it. The tiles that lost most are on the
    left. Below the line, the replacement bus does better. Each row has its own scale.`,
    panels(2, rows),
  );
}

function byMethod(study: Comparison, pointOf: (trial: Trial) => [number, number]): Series[] {
  return METHODS.map((method) => ({ ...PENS[method], points: trialsOf(study, method).map(pointOf) }));
}

/** `level` is what doing nothing gives. */
function byFleet(
  study: Comparison,
  caption: Caption,
  format: Axis['format'],
  valueOf: (trial: Trial) => number,
  level: number,
): Markup {
  return chart(caption, [520, 280], { x: { label: 'Extra buses', format: number }, y: { format } }, [
    { ...NOTHING, points: fleetsOf(study).map((buses) => [buses, level]) },
    ...byMethod(study, (trial) => [trial.extraBuses, valueOf(trial)]),
  ]);
}

const METHODS_LEGEND = seriesLegend([...METHODS.map((method) => ({ label: METHOD_NAMES[method], ...PENS[method] })), NOTHING]);

export function fleetFigure(study: Comparison): Markup {
  const total = { title: 'Total accessibility', note: 'As a share of a normal day’s: the paper’s measure' };
  const restored = {
    title: 'Share of the loss restored',
    note: 'A tile’s gain counts up to its normal level, its losses in full',
  };
  return section(
    'Recovery against extra buses',
    'With no extra bus there is no replacement bus, so that point is the same as doing nothing.',
    panels(2, [
      byFleet(study, total, percent, (trial) => trial.loss.shareOfNormal, study.loss.shareOfNormal),
      byFleet(study, restored, percent, (trial) => trial.outcome.restored, 0),
    ]),
    METHODS_LEGEND,
  );
}

export function distributionFigure(study: Comparison): Markup {
  const { tiles, hasResidents } = study;
  const fleets = fleetsOf(study);
  const shade = scaleLinear([0, (fleets.length - 1) / 2, fleets.length - 1], ['#e6b800', '#2a9d8f', '#3b2a8c']);
  const pens = fleets.map((buses, i) => ({ label: extraBusesText(buses), colour: shade(i) }));
  const normal = tiles.map((tile) => tile.normal);
  const disrupted = tiles.map((tile) => tile.disrupted);
  const row = (note: string, x: Axis, curveOf: (accessibility: readonly number[]) => Series['points']): Markup[] => {
    const panelsOfCurves = METHODS.map((method) => [
      ...trialsOf(study, method).map((trial, i) => ({ ...pens[i], points: curveOf(trial.planned) })),
      { ...NORMAL, points: curveOf(normal) },
      { ...NOTHING, points: curveOf(disrupted) },
    ]);
    const including = panelsOfCurves.flat().flatMap(({ points }) => extentOf(points.map(([value]) => value)));
    const axes = { x: { ...x, including }, y: { format: percent } };
    return panelsOfCurves.map((curves, i) => chart({ title: METHOD_NAMES[METHODS[i]], note }, [350, 290], axes, curves));
  };

  const everyTile = row('Share of all tiles', { label: 'Accessibility', format: compact }, (accessibility) =>
    cumulative(accessibility.map((value) => ({ value, weight: 1 }))),
  );
  const hit = [...tiles.keys()].filter((i) => isHit(tiles[i].disrupted, normal[i]) && (!hasResidents || tiles[i].residents > 0));
  const thoseHit =
    hit.length > 0 &&
    row(
      `Share of the ${whoIsHit(study, study.loss)} hit`,
      { label: 'Share of their normal accessibility', format: percent },
      (accessibility) =>
        cumulative(hit.map((i) => ({ value: accessibility[i] / normal[i], weight: hasResidents ? tiles[i].residents : 1 }))),
    );
  return section(
    'How accessibility is spread',
    'The share that has a given accessibility or less. Further right is better, and the gap between the black curves is the loss.',
    panels(3, [everyTile, thoseHit]),
    seriesLegend([NORMAL, NOTHING, ...pens]),
  );
}

/** The empirical distribution function. */
function cumulative(samples: { value: number; weight: number }[]): [number, number][] {
  let total = 0;
  const steps = samples
    .sort((a, b) => a.value - b.value)
    .map(({ value, weight }) => ({ value, upTo: (total += weight) }))
    .filter((_, i) => i % Math.ceil(samples.length / CURVE_STEPS) === 0 || i === samples.length - 1);
  return steps.flatMap(({ value, upTo }, i) =>
    [steps[i - 1]?.upTo ?? 0, upTo].map((weight): [number, number] => [value, weight / total]),
  );
}

export function distanceFigure(study: Comparison): Markup {
  const all = { title: 'Bus-kilometres an hour', note: 'Of all the buses in the study area' };
  const bought = { title: 'What the kilometres buy', note: 'Share of the loss restored; a mark for each number of extra buses' };
  const axes = {
    x: { label: 'Bus-kilometres an hour beyond the timetable', format: signed },
    y: { format: percent, including: [0] },
  };
  const purchases = byMethod(study, ({ outcome }) => [outcome.extraKmPerHour, outcome.restored]);
  return section(
    'Distance driven',
    `On the timetable the buses together drive ${number(study.scheduledKmPerHour)} km each hour.`,
    panels(2, [
      byFleet(study, all, number, (trial) => trial.kmPerHour, study.scheduledKmPerHour),
      chart(bought, [520, 280], axes, purchases),
    ]),
    METHODS_LEGEND,
  );
}
