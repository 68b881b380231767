import { drives } from './drives.js';
import { lab } from './lab.js';
import { prefetch } from './prefetch.js';
import { sbfast } from './sbfast.js';
import type { Study } from './study.js';
import { theory } from './theory.js';

export const STUDIES: readonly Study[] = [lab, sbfast, prefetch, theory, drives];
