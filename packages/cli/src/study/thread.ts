// What a pool's threads load. They share the program's standard output.
import { logToStderr } from '../output/console.js';

export { default } from './task.js';

logToStderr();
