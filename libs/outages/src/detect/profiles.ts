import type { AlertProfile, AlertSettings, BUILT_IN_PROFILES } from '#settings';

const spec: AlertProfile = {
  signals: [{ effect: 'NO_SERVICE', means: 'closed' }],
  listing: 'interior',
  separateSelectors: 'unclear',
  singleStation: 'passed',
  fewestTrips: 6,
  closureWords: 'no|not|suspend\\p{L}*|closed|ends? early|interromp\\p{L}*|ferm[ée]\\p{L}*|kein\\p{L}*|gesperrt|geen',
  rangeWords: 'between|beyond|(?:north|south|east|west) of|entre|zwischen|tussen|tra|mellan|mellem|välillä|między',
  oneWayWords:
    '(?:north|south|east|west|in|out|city)bound|\\p{L}+-bound|towards?|(?:one|the) direction|en direction|richtung|richting|sentido',
  passingWords:
    "skips?|skipping|bypass\\p{L}*|(?:not|n['’]t) (?:be )?(?:stop|call)\\p{L}*|without stopping|(?:pass|run)\\p{L}* through|non desservie?s?|sans arrêt|ohne halt",
};

const mbta: AlertProfile = {
  ...spec,
  signals: [
    { effectDetail: 'STATION_CLOSURE', means: 'stations-closed' },
    { effectDetail: 'SHUTTLE|SUSPENSION', needsRoute: true, means: 'closed' },
    { effect: 'DETOUR', needsRoute: true, means: 'closed' },
    { effect: 'NO_SERVICE', effectDetail: 'CANCELLATION|NO_SERVICE', means: 'closed' },
    { effect: 'NO_SERVICE', means: 'stations-closed' },
    // Commuter rail closures carry the same codes as fare and bicycle notices, so they can only be put to the operator.
    {
      effect: 'UNKNOWN_EFFECT',
      headline:
        'buses (?:\\p{L}+ ){0,3}replac|replaced by (?:\\p{L}+ ){0,2}buses|no (?:train )?service between|service [^.]{0,60}suspended',
      needsRoute: true,
      means: 'unclear',
    },
  ],
  listing: 'ends-and-interior',
};

const nyct: AlertProfile = {
  ...spec,
  signals: [
    { alertType: '(?:Planned - )?Part Suspended', needsRoute: true, means: 'part-closed' },
    { alertType: '(?:Planned - )?Suspended', needsRoute: true, means: 'closed' },
    { alertType: '.+', means: 'nothing' },
    ...spec.signals,
  ],
  separateSelectors: 'ends',
  singleStation: 'cut',
  oneWayWords: `${spec.oneWayWords}|uptown|downtown`,
};

const builtIn: Record<(typeof BUILT_IN_PROFILES)[number], AlertProfile> = { spec, mbta, nyct };

export function profileOf(settings: Pick<AlertSettings, 'profiles'>, name: string): AlertProfile {
  if (!Object.hasOwn(settings.profiles, name)) return builtIn[name as keyof typeof builtIn];
  const { extends: parentName, ...own } = settings.profiles[name];
  const parent = profileOf(settings, parentName);
  return { ...parent, ...own, signals: [...(own.signals ?? []), ...parent.signals] };
}
