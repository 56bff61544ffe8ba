import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { describe, expect, it } from 'vitest';
import { scratchDir } from '#testing/processes';
import { networkSettingsOf } from '../src/flag-settings.js';
import { addPlanningFlags } from '../src/flags.js';

async function settingsOf(line) {
  const command = addPlanningFlags(new Command().exitOverride().configureOutput({ writeErr: () => {} }));
  return networkSettingsOf(command.parse([...line.split(' '), '--out', 'out'], { from: 'user' }).opts());
}

const config = join(scratchDir(), 'stopgap.yaml');
writeFileSync(
  config,
  `networks:
  - { id: north, inputs: { gtfs: [north.zip] } }
  - id: south
    inputs: { gtfs: [south.zip] }
    planning: { method: paper, bus: { capacity: 80 }, limits: { extraBuses: 4, allowAddedKilometres: false } }
`,
);

describe('flags', () => {
  it('become settings, and lists add up', async () => {
    const line = '--gtfs a.zip --gtfs b --opportunities-column jobs --opportunities-column shops --amenities school,clinic';
    expect(
      await settingsOf(`${line} --centre -30.02,-51.19 --radius-km 7.5 --protect 1 --protect 2 --no-added-km --seed 7`),
    ).toMatchObject({
      inputs: { gtfs: ['a.zip', 'b'], opportunitiesColumns: ['jobs', 'shops'], amenities: ['school', 'clinic'] },
      planning: {
        area: { centre: { lat: -30.02, lon: -51.19 }, radiusKm: 7.5 },
        limits: { protectedRoutes: ['1', '2'], allowAddedKilometres: false },
        search: { seed: 7 },
      },
    });
  });

  it('override the settings file where they are given, and nowhere else', async () => {
    const { planning } = await settingsOf(`--config ${config} --network south --extra-buses 0 --set planning.bus.speedKmh=18`);
    expect(planning).toMatchObject({
      method: 'paper',
      bus: { capacity: 80, speedKmh: 18 },
      limits: { extraBuses: 0, allowAddedKilometres: false },
    });
  });

  it.each([
    ['--extra-buses 3', /--gtfs, or a settings file/],
    [`--config ${config}`, /several networks. Choose one with --network: north, south/],
    ['--gtfs a --extra-buses 2.5', /whole number/],
    ['--gtfs a --extra-buses 5000', /^--extra-buses: .*1000/],
    ['--gtfs a --radius-km 0', /^--radius-km: /],
    ['--gtfs a --radius-km 7,5', /Give a number/],
    ['--gtfs a --centre 652000,6862000', /latitude and longitude in degrees/],
    ['--gtfs a --profile paris', /^--profile: .*spec, mbta, nyct/],
    ['--gtfs a --set planning.bus.seats=3', /^--set: .*no such setting.*capacity/],
    ['--gtfs a --set name=*a', /Cannot read --set/],
    ['--gtfs a --set capacity', /Cannot read --set/],
  ])('%s is refused with the cause', async (line, message) => {
    await expect(settingsOf(line)).rejects.toThrow(message);
  });
});
