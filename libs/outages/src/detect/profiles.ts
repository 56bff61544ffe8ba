import type { AlertProfile, AlertSettings, BUILT_IN_PROFILES } from '#settings';

const spec: AlertProfile = {
  signals: [{ effect: 'NO_SERVICE', means: 'closed' }],
  listing: 'interior',
  separateSelectors: 'unclear',
  singleStation: 'passed',
  fewestTrips: 6,
};

const mbta: AlertProfile = {
  ...spec,
  signals: [
    { effectDetail: 'STATION_CLOSURE', means: 'stations-closed' },
    { effectDetail: 'SHUTTLE|SUSPENSION', needsRoute: true, means: 'closed' },
    { effect: 'DETOUR', needsRoute: true, means: 'closed' },
    { effect: 'NO_SERVICE', effectDetail: 'CANCELLATION|NO_SERVICE', means: 'closed' },
    { effect: 'NO_SERVICE', means: 'stations-closed' },
  ],
  listing: 'ends-and-interior',
};

const nyct: AlertProfile = {
  ...spec,
  signals: [
    { alertType: '(?:Planned - )?Part Suspended', needsRoute: true, means: 'part-closed' },
    { alertType: '(?:Planned - )?Suspended', needsRoute: true, means: 'closed' },
    // "No Scheduled Service" is the normal timetable, at hours when a line does not run.
    { alertType: '(?:Planned - )?(?:No Scheduled Service|Express to Local|Boarding Change|Extra Service)', means: 'nothing' },
    ...spec.signals,
  ],
  separateSelectors: 'ends',
  singleStation: 'cut',
};

const builtIn: Record<(typeof BUILT_IN_PROFILES)[number], AlertProfile> = { spec, mbta, nyct };

export function profileOf(settings: Pick<AlertSettings, 'profiles'>, name: string): AlertProfile {
  if (!Object.hasOwn(settings.profiles, name)) return builtIn[name as keyof typeof builtIn];
  const { extends: parentName, ...own } = settings.profiles[name];
  const parent = profileOf(settings, parentName);
  return { ...parent, ...own, signals: [...(own.signals ?? []), ...parent.signals] };
}
