export { checkWritable, fileError, makeFolder, readText, statOf, writeOutput } from './files.js';
