/** Every number that tunes the optimiser. Shares are of the objective, in which 1 is the whole loss won back. */
import { HOUR, MINUTE } from '#time';

export const OBJECTIVE = {
  /** Each bus that gets an order costs this, so that none is moved for next to nothing. With a day's notice it only breaks ties. */
  orderPrice: { sudden: 0.0007, announced: 0.0001 },
  /**
   * Each measure needs signs, advice and a briefing, which cost more with no notice. The survey also overrates a measure with few
   * trips, since they can be timed for the sampled journeys. Each call needs somebody to find the stop.
   */
  measurePrice: { sudden: 0.01, announced: 0.004 },
  callPrice: 0.0002,
  /** Each closed station with no bus. */
  uncoveredPrice: 0.05,
  /** A plan may harm this many riders for each one that it helps. Each further one costs the share of the delay that this time is. */
  harmedPerHelped: 0.1,
  harmSeconds: 45 * MINUTE,
  /** Losses under these count as these: a share of all accessibility, and riders' hours. With both under, no bus is moved. */
  leastReachLoss: 0.0005,
  leastDelayHours: 10,
};

/** The search keeps two limits by penalties, so that it can cross them on its way. */
export const PENALTIES = {
  /** Times the share by which a tile is too far below doing nothing, summed over tiles and hours. */
  tileLoss: 1.5,
  /** The search aims at this share of the limit, since it knows a tile's loss only from a sample. */
  tileLossMargin: 0.85,
  /** This share of what the added trips win for a tile offsets its loss in any one hour. */
  tileGainCredit: 0.5,
  /** The survey counts a rider as harmed who has another way that it does not see, so only this share of them is believed. */
  harmedShare: 0.6,
  /** For each bus-km an hour that is added where none may be. */
  kilometre: 0.01,
};

/** How finely the outage is surveyed. Each `most` falls towards `fewest` as the timetable grows past `calls`. */
export const SURVEY = {
  calls: 120_000,
  /** Tiles that stand for all destinations, zones that stand for riders' destinations, and sites. The kernel takes 32 at a time. */
  targets: { most: 96, fewest: 64 },
  zones: { most: 384, fewest: 96 },
  sites: { most: 128, fewest: 96 },
  /** Departures from each tile in an hour, and journeys traced from each departure, to price the scheduled trips. */
  departuresPerHour: { most: 10, fewest: 5 },
  tracesPerDeparture: { most: 6, fewest: 4 },
  /** The journeys on which each candidate is evaluated: origins drawn by their loss, departures from each, and parties of riders. */
  origins: 192,
  journeysPerOrigin: 10,
  parties: 1500,
  /** However low the effort, samples keep this share of their size. */
  leastShare: 0.1,
  /** A party is drawn by its delay plus this, since riders who lost nothing also take seats. */
  partyDelayFloor: 2 * MINUTE,
  /** Journeys that start this long before or after the outage also ride the trips that a plan cancels. */
  margin: 30 * MINUTE,
  /** Journeys are followed for this long, and can use an added trip for this many minutes. */
  longestJourney: 2 * HOUR,
  longestMinutes: 90,
  /** Riders' onward times from a site are taken this often. A ride is looked at if it usually loses less than `slack`. */
  onwardStep: 2 * MINUTE,
  slack: 2 * MINUTE,
  /** A party waits for this many full trips at the most, and spreads over as many. */
  tripsTried: 4,
  /** When riders are surveyed again under a plan, this share of the runs that it relieves count as still full. */
  stillFullShare: 0.15,
};

export const SITES = {
  /** How far from the gap the search looks for open stations, bus hubs and terminals. */
  reachMetres: 4000,
  /** A site is left out where another is this close. */
  spacingMetres: 250,
  /** Stops this close are one hub, or the two sides of one road. */
  sameSpotMetres: 150,
  /** A station with no platform in the buses' feed is served from the nearest bus stop, up to this far off. */
  furthestStopMetres: 1500,
  /** The most calls along a full line to which buses are added. */
  callsOnFullLine: 6,
  fullLines: 4,
};

export const OFFERS = {
  /** Outside the study area no loss can be seen, so a minute there costs what one does on the trip at this quantile of the prices. */
  unseenQuantile: 0.2,
  /** A trip with more than this share of its stops out there is one that `limits.lendFromOutside` is about. */
  mostUnseen: 0.1,
  /** A trip may not be missed where it is this full during the outage, or where the wait for the next is longer than this. */
  fullShare: 0.95,
  longestHeadway: 2 * HOUR,
  /** Of the riders who lose by a missed trip, this share loses as much again by the next. The others have gone another way. */
  stillWaitingShare: 0.5,
  /**
   * The share of a surveyed regret that is really lost. The survey sees neither the added trips, which make some of it good, nor
   * the ways that begin by leaving a vehicle elsewhere. For riders it also takes every full bus as closed to them.
   */
  believed: { reach: 0.6, riders: 0.4 },
  /** Riders are on an added bus about this long after they set out. */
  lag: 25 * MINUTE,
  /** A course's returns are fitted at these shares of its buses, and again once it has this many times as many. */
  fittedAt: [0.6, 1.5],
  refittedAt: 2,
  /** On a timetable a bus wins more than on an outline, since it fills the gaps that others leave and meets other lines. */
  outlineFactor: 1.5,
  /** A bus is valued as if its course had this share of its buses already. The first would else be worth any price. */
  floor: 0.5,
  /** The work of this many bids counts as one evaluation. */
  bidsPerEvaluation: 40,
  /** The buses that are looked at: this many, and this many more for each that is out. This many times as many bid for it. */
  shortlist: { least: 100, perBus: 2, bidding: 3 },
  /** A proposal looks at this many buses, and takes up to this share off each one's value at random. */
  sampled: 150,
  noise: 0.3,
  /** It values a bus's time at between these shares of the estimate. */
  worth: { least: 0.7, most: 1.5 },
  /** New measures are staffed at these shares of the estimate, until one does no better than the last. */
  staffedAt: [1, 0.5, 0.25],
  /** Each time that a bus joins a course, about this share of one way is lost to short trips and waiting. */
  setUpShare: 0.4,
};

export const SEARCH = {
  /** Candidates evaluated at effort 1: before the first plan, before the final one, in each repair, and for the plain shuttle. */
  evaluations: { first: 450, final: 11_200, brief: 400, pulled: 150 },
  /** Where riders count, an evaluation is slower and rougher, so the final pass gets this share of them. */
  shareWithRiders: 0.3,
  /** The added trips of a candidate that counts as one. */
  usualTrips: 220,
  /** Simulated annealing: the temperature falls geometrically between these. */
  temperature: { start: 0.001, end: 0.0002 },
  /** Each perturbation is followed by this many evaluations. The last share of a pass goes to the best solution alone. */
  episode: 200,
  lastShare: 0.3,
  /**
   * A pass with fewer evaluations than this makes its perturbations and episodes that much shorter. In a longer pass, the rounds of
   * a redesign grow with the square root of its length.
   */
  fullPass: 3000,
  /** A new course is given buses, each the best of this many, until this many in a row do not pay. */
  busesTried: 2,
  patience: 4,
  /** A bus is drawn to be sent back in inverse proportion to its time with riders plus this. */
  idleFloor: 20 * MINUTE,
  /** An added stretch takes about this long one way at the most. An outline knows its time only roughly. */
  longestWay: 45 * MINUTE,
  /** A call moves to one of this many nearest sites, and a new call is the least detour among this many. */
  neighbours: 8,
  detoursTried: 6,
  /** Rounds in which the limit of each tile that ends too low on the timetable is tightened, each time by more: this much times
   * the excess, plus a margin. */
  repairs: 5,
  repairMargin: 0.002,
  repairOvershoot: 1.3,
};

/** The frequency-based model on which courses are designed, and the search over it. */
export const OUTLINE = {
  /** Its sample of each origin's journeys, and of their targets. */
  journeysPerOrigin: 2,
  targetsPerJourney: 12,
  /** Accessibility rises faster than the time that is saved. */
  convexity: 1.25,
  /** Real headways are uneven, so riders wait as if they were this much longer. Demand is too, so only some seats are filled. */
  unevenness: 1.15,
  usableSeats: 0.7,
  /** A bus that is lent for about this long loses this share of one way in joining a course and leaving it. */
  usualOrder: 2.5 * HOUR,
  lostShare: 0.6,
  /** The work of this many estimates counts as one evaluation. Adding an outline to the network counts as several. */
  estimatesPerEvaluation: 36,
  estimatesPerInclusion: 3,
  /** A change of calls is evaluated if its outline loses no more than this. An operator draws this many at the most. */
  doubt: 0.002,
  changesTried: 3,
  /** To find an outline, this many are drawn and a shortlist of them is refined. Some of earlier designs are tried again. */
  drawn: 80,
  shortlist: 3,
  recalled: 6,
  /** Refining ends after this many moves in a row that gain under `leastStep`: for a draw, a changed outline and an unchanged one. */
  patience: { drawn: 8, changed: 40, unchanged: 6 },
  leastStep: 0.0003,
  /** This share of the draws goes across town, and calls at sites this far apart that are at most this far out of its way. */
  across: { share: 0.6, spacingMetres: 500, detourMetres: 400 },
  /** Opening a measure gets this many times that work, and tries it with this many buses. */
  openingShare: 3,
  trialBuses: 4,
  /** A redesign has this many rounds, and accepts one that loses about this share. The evaluator is shown its best designs. */
  rounds: 45,
  temperature: 0.01,
  designsTried: 3,
  /** Of designs that have this share of their hops in common, it is shown only the best. */
  alike: 0.6,
  /** This share of the rounds crosses two outlines, in the best of this many ways. The others open a new one. */
  crossingShare: 0.5,
  crossings: 8,
  /** A design that comes within this share of being accepted is polished again, this many times at the most. */
  near: 0.03,
  repolishings: 2,
  /** In polishing, buses go to the outlines by what this share more would win, to this power. */
  busStep: 0.1,
  busElasticity: 0.5,
};

export const REPLAN = {
  /** Each bus that must be called again costs this share of `search.worthChanging`: more where its driver has accepted an order. */
  price: { open: 0.1, accepted: 0.8, beyondBearing: 5, mostSurcharge: 10 },
  /**
   * Calls take turns on one radio. Past this share of the accepted orders, each that is changed costs `beyondBearing` on top. That
   * adds up to `mostSurcharge` and no more, so that orders which have become useless are still changed.
   */
  bearableShare: 0.3,
  /** An edit changes this many buses besides those that it names, and two more for each spare that it adds. */
  mostChanged: 3,
  /** A measure in force is ended once it wins less than this. */
  leastWon: 0.002,
};
