import type { Command } from 'commander';
import { addAlertFlags, addTimetableFlags, type Flags } from '../flags.js';

export function register(program: Command): void {
  const command = program
    .command('detect')
    .description('List the rail outages in an alerts feed or a folder of saved feeds, and say why the rest is ignored');
  addAlertFlags(addTimetableFlags(command))
    .option('--json', 'print every outage and every ignored alert as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  stopgap detect --gtfs gtfs.zip --alerts alerts.pb --profile mbta\n  stopgap detect --gtfs gtfs.zip --alerts saved-feeds/',
    )
    .action(detect);
}

async function detect(flags: Flags & { json?: boolean }): Promise<void> {
  const { InputError, isFolder, isUrl } = await import('#files');
  const { loadNetworkTimetable, readAlertSource } = await import('#inputs');
  const { detectOutages } = await import('#outages');
  const { feedReport, folderReport } = await import('../detect-report.js');
  const { loadOptionsOf, networkSettingsOf } = await import('../flag-settings.js');
  const { startProgress } = await import('../progress.js');

  if (flags.alerts === undefined) throw new InputError('Name the alerts file or URL with --alerts.');
  const network = await networkSettingsOf(flags);
  const load = (): ReturnType<typeof loadNetworkTimetable> =>
    loadNetworkTimetable(network.inputs, loadOptionsOf(flags, startProgress()));
  if (!isUrl(flags.alerts) && (await isFolder(flags.alerts))) {
    const { reviewFolder } = await import('../replay/review.js');
    const timetable = await load();
    const review = await reviewFolder(flags.alerts, timetable, network);
    return console.log(
      flags.json ? JSON.stringify(review, undefined, 2) : folderReport(review, timetable.timeZone, network.alerts.profile),
    );
  }
  const { feed, settings } = await readAlertSource(flags.alerts, network.alerts);
  const timetable = await load();
  const detection = detectOutages(timetable, feed, settings);
  if (feed.alerts.length === 0 && feed.otherEntities > 0) {
    console.error(`The feed holds no alerts, but ${feed.otherEntities} trip updates or other entities. Is it the right one?`);
  }
  console.log(flags.json ? JSON.stringify(detection, undefined, 2) : feedReport(detection, timetable.timeZone, settings.profile));
}
