import { serve } from '#serve';
import { ConsoleModule } from './console.module.js';

await serve(() => [ConsoleModule]);
