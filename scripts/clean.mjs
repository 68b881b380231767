// Empties a package's dist before it is built. tsc would leave the outputs of moved files behind, and they would be packed.
import { rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
