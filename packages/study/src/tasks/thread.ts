// What a pool's threads load. They share the program's standard output.
import { logToStderr } from '../files/stderr.js';

export { default } from './task.js';

logToStderr();
