import { scaleLinear } from 'd3-scale';
import type { Method } from '#events';
import type { Markup } from '#files';
import { METHODS } from '../comparison.js';
import { compact, extraBusesText, METHOD_NAMES, number, percent, signed, signedPercent } from '../format.js';
import { gainsOverReplacement, trialOf, trialsOf } from '../loss.js';
import type { Comparison, Trial } from '../model.js';
import { chart, seriesLegend, type Axis, type Pen, type Series } from './chart.js';
import { panels, section, type Caption } from './page.js';
import { extentOf } from './shades.js';

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const PENS: Record<Method, Pen> = {
  replacement: { colour: '#cc79a7', marker: 'M-4 -4h8v8h-8z' },
  paper: { colour: '#e69f00', marker: 'M0 -5.5l5 9h-10z' },
  search: { colour: '#0072b2', marker: 'M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0' },
};
const NORMAL = { label: 'Normal day', colour: '#1b1f24' };
const NOTHING = { label: 'Nothing done', colour: '#1b1f24', dashes: '4 3' };

/** More points than this would not show on a curve. */
const CURVE_POINTS = 200;

export function gainFigure(study: Comparison): Markup {
  const trials = trialsOf(study, 'paper').flatMap((trial) => [trial, trialOf(study, 'search', trial.extraBuses)]);
  const gains = trials.map((trial) => gainsOverReplacement(study, trial).map(({ gain }) => gain));
  const y = { format: signedPercent, including: [-0.01, 0.01, ...extentOf(gains.flat())] };
  const charts = trials.map(({ method, extraBuses }, i) => {
    const title = `${METHOD_NAMES[method]}, ${extraBusesText(extraBuses)}`;
    const points = gains[i].flatMap((gain, rank): [number, number][] => [
      [rank, gain],
      [rank + 1, gain],
    ]);
    const x = { format: number, label: i >= trials.length - 2 ? 'Tiles, worst hit first' : undefined };
    return chart({ title }, [520, x.label ? 158 : 140], { x, y }, [{ label: title, ...PENS[method], points, filled: true }]);
  });
  return section(
    'Figure 5. Gain over the replacement bus, tile by tile',
    `Each tile’s accessibility against what as many replacement buses would give it (Eq. 34). The tiles that lost most are on the
    left. Below the line, the replacement bus does better.`,
    panels(2, charts),
  );
}

function byFleet(
  study: Comparison,
  caption: Caption,
  y: Axis,
  valueOf: (trial: Trial) => number,
  level?: Pen & { at: number },
): Markup {
  const series = METHODS.map((method): Series => {
    const points = trialsOf(study, method).map((trial): [number, number] => [trial.extraBuses, valueOf(trial)]);
    return { label: METHOD_NAMES[method], ...PENS[method], points };
  });
  if (level) series.unshift({ label: '', ...level, points: series[0].points.map(([buses]) => [buses, level.at]) });
  return chart(caption, [520, 280], { x: { label: 'Extra buses', format: number }, y }, series);
}

function methodsLegend(level: Pen & { label: string }): Markup {
  return seriesLegend('', [...METHODS.map((method) => ({ label: METHOD_NAMES[method], ...PENS[method] })), level]);
}

export function fleetFigure(study: Comparison): Markup {
  const total = { title: 'Total accessibility', note: 'As a share of a normal day’s: the paper’s measure' };
  const restored = {
    title: 'Share of the loss restored',
    note: 'A tile’s gain counts up to its normal level, its losses in full',
  };
  return section(
    'Figure 6. Recovery against extra buses',
    'With no extra bus there is no replacement bus, so that point is the same as doing nothing.',
    panels(2, [
      byFleet(study, total, { format: percent }, (trial) => trial.loss.shareOfNormal, {
        ...NOTHING,
        at: study.loss.shareOfNormal,
      }),
      byFleet(study, restored, { format: percent }, (trial) => trial.outcome.restored, { ...NOTHING, at: 0 }),
    ]),
    methodsLegend(NOTHING),
  );
}

export function distributionFigure(study: Comparison): Markup {
  const weights = study.tiles.map((tile) => (study.hasResidents ? tile.residents : 1));
  const normal = study.tiles.map((tile) => tile.normal);
  const disrupted = study.tiles.map((tile) => tile.disrupted);
  const fleets = trialsOf(study, 'search').map((trial) => trial.extraBuses);
  const shade = scaleLinear([0, (fleets.length - 1) / 2, fleets.length - 1], ['#e6b800', '#2a9d8f', '#3b2a8c']);
  const pens = fleets.map((buses, i) => ({ label: extraBusesText(buses), colour: shade(i) }));
  const including = extentOf([...normal, ...disrupted, ...study.trials.flatMap((trial) => extentOf(trial.planned))]);
  const axes = { x: { label: 'Accessibility', format: compact, including }, y: { format: percent, including: [0, 1] } };
  const row = (who: string, weighing: readonly number[]): Markup[] =>
    METHODS.map((method) =>
      chart({ title: METHOD_NAMES[method], note: `Share of ${who}` }, [350, 290], axes, [
        ...trialsOf(study, method).map((trial, i) => ({ ...pens[i], points: cumulative(trial.planned, weighing) })),
        { ...NORMAL, points: cumulative(normal, weighing) },
        { ...NOTHING, points: cumulative(disrupted, weighing) },
      ]),
    );
  const alike = weights.map(() => 1);
  return section(
    'Figure 7. How accessibility is spread',
    'The share that has a given accessibility or less. Further right is better, and the gap between the black curves is the loss.',
    panels(3, [row('tiles', alike), weights.some((weight) => weight > 0) && study.hasResidents && row('residents', weights)]),
    seriesLegend('', [NORMAL, NOTHING, ...pens]),
  );
}

/** The empirical distribution function. */
function cumulative(values: readonly number[], weights: readonly number[]): [number, number][] {
  let total = 0;
  return values
    .map((value, i) => ({ value, weight: weights[i] }))
    .sort((a, b) => a.value - b.value)
    .map(({ value, weight }) => ({ value, below: (total += weight) }))
    .filter((_, i) => i % Math.ceil(values.length / CURVE_POINTS) === 0 || i === values.length - 1)
    .map(({ value, below }) => [value, below / total]);
}

export function distanceFigure(study: Comparison): Markup {
  const all = { title: 'Kilometres an hour', note: 'Of all the buses in the study area' };
  const timetable = { ...NOTHING, label: 'Timetable', at: study.scheduledKmPerHour };
  const bought = METHODS.map((method): Series => {
    const points = trialsOf(study, method).map(({ outcome }): [number, number] => [outcome.extraKmPerHour, outcome.restored]);
    return { label: METHOD_NAMES[method], ...PENS[method], points };
  });
  const axes = {
    x: { label: 'Kilometres an hour beyond the timetable', format: signed },
    y: { format: percent, including: [0] },
  };
  return section(
    'Figure 8. Distance driven',
    `On the timetable the buses drive ${number(study.scheduledKmPerHour)} km an hour.`,
    panels(2, [
      byFleet(study, all, { format: number }, (trial) => trial.kmPerHour, timetable),
      chart(
        { title: 'What the kilometres buy', note: 'Share of the loss restored; a mark for each fleet' },
        [520, 280],
        axes,
        bought,
      ),
    ]),
    methodsLegend(timetable),
  );
}
