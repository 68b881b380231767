export { csvCell } from './csv.js';
export { duration, label, number, percent, plural, words } from './format.js';
export { runFacts, streamTable } from './run-facts.js';
export { type Facts, factsText, type Table, tableText } from './table.js';
