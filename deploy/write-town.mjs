// Writes the generated town, which docker-compose.yml serves until it is given a city: node deploy/write-town.mjs FOLDER
import { generateTown, writeTown } from '#town';

const [folder = 'town'] = process.argv.slice(2);
const { name } = await writeTown(generateTown({}), folder);
console.log(`Wrote ${name} to ${folder}`);
