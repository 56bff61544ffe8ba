import type { Command } from 'commander';
import type { Detection } from '#outages';
import { addAlertFlags, addTimetableFlags, type Flags } from '../flags.js';

export function register(program: Command): void {
  const command = program
    .command('detect')
    .description('list the rail outages in an alerts feed, and say why the rest is ignored');
  addAlertFlags(addTimetableFlags(command))
    .option('--json', 'print every outage and every ignored alert as JSON')
    .addHelpText('after', '\nExample:\n  stopgap detect --gtfs gtfs.zip --alerts alerts.pb --profile mbta')
    .action(detect);
}

async function detect(flags: Flags & { json?: boolean }): Promise<void> {
  const { readAlertSource } = await import('#disruption');
  const { InputError } = await import('#files');
  const { loadNetworkTimetable } = await import('#network');
  const { detectOutages } = await import('#outages');
  const { loadOptionsOf, networkSettingsOf } = await import('../flag-settings.js');
  const { startProgress } = await import('../progress.js');

  if (flags.alerts === undefined) throw new InputError('Name the alerts file or URL with --alerts.');
  const { inputs, alerts } = await networkSettingsOf(flags);
  const { feed, settings } = await readAlertSource(flags.alerts, alerts);
  const timetable = await loadNetworkTimetable(inputs, loadOptionsOf(flags, startProgress()));
  const detection = detectOutages(timetable, feed, settings);
  if (feed.alerts.length === 0 && feed.otherEntities > 0) {
    console.error(`The feed holds no alerts, but ${feed.otherEntities} trip updates or other entities. Is it the right one?`);
  }
  console.log(
    flags.json ? JSON.stringify(detection, undefined, 2) : await report(detection, timetable.timeZone, settings.profile),
  );
}

async function report({ outages, ignored }: Detection, zone: string, profile: string): Promise<string> {
  const { describeWindows, IGNORED_REASONS, windowsOf } = await import('#outages');
  const { printable } = await import('../printable.js');
  const lines = outages.flatMap((outage) => [
    `${outage.title} (${outage.extent === 'unknown' ? 'extent unknown: nothing would be published' : outage.extent})`,
    `  When    ${describeWindows(windowsOf(outage), zone)}`,
    ...(outage.extent !== 'line' && outage.closedStations.length > 0 ? [`  Closed  ${outage.closedStations.join(', ')}`] : []),
    `  Alert   ${outage.alertIds.join(', ')}${outage.headline ? `: ${outage.headline}` : ''}`,
    `  Why     ${outage.reason}`,
    '',
  ]);
  lines.push(`Outages: ${outages.length}. Alerts ignored: ${ignored.length}. Profile: ${profile}.`);
  for (const [reason, meaning] of Object.entries(IGNORED_REASONS)) {
    const count = ignored.filter((alert) => alert.reason === reason).length;
    if (count > 0) lines.push(`${String(count).padStart(6)}  ${reason}: ${meaning}`);
  }
  for (const { alertId, detail } of ignored) if (detail) lines.push(`Alert ${alertId} is unreadable: ${detail}.`);
  return lines.map(printable).join('\n');
}
