// The files that a log has shown so far, and the names that lead to them.
import type { FileOperation } from '../../files/operation.js';

/** What is mounted here is on no drive. Only a `directory` in /dev/shm overrules that. */
const NOT_STORED = /^\/(dev\/|proc\/|sys\/|memfd:|SYSV)/;
const MOVED_IN = '# file(s) were written outside the directory and then moved into it. Those writes are missing.';

export class LoggedFile {
  /** Its paths. It has none once it has been deleted, and several with hard links. */
  readonly links: string[];
  /** As far as the log shows, and as far as the file system has been told. */
  sizeBytes = 0;
  toldBytes = 0;
  isSizeKnown = false;
  wasWritten = false;
  /** A pipe, socket or device, or anything else that is on no drive. */
  isSpecial: boolean;
  /** The descriptors that keep it alive. */
  descriptors = 0;

  /**
   * @param name by which operations know it
   * @param isStored false if it is special, or outside the chosen directory
   */
  constructor(
    public name: string,
    public isStored: boolean,
  ) {
    this.links = [name];
    this.isSpecial = !isStored && NOT_STORED.test(name);
  }
}

/** Without `.`, `..` and doubled slashes. */
export function normalised(path: string): string {
  if (!/(^|\/)\.\.?(\/|$)|\/\/|.\/$/.test(path)) return path;
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return (path[0] === '/' ? '/' : '') + parts.join('/');
}

const directoryOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

export class Names {
  private readonly files = new Map<string, LoggedFile>();
  /** Deleted files that are still open, by the last path that each had. */
  private readonly orphans = new Map<LoggedFile, string>();
  /** Where a directory really is, if the program reached it by a symbolic link or from a place that the log omits. */
  private readonly realDirectories = new Map<string, string>();
  private readonly within: string;
  private made = 0;

  constructor(
    directory: string | undefined,
    private readonly emit: (operation: FileOperation) => void,
    private readonly count: (sentence: string) => void,
  ) {
    this.within = directory === undefined ? '' : normalised(directory).replace(/\/?$/, '/');
  }

  find(path: string): LoggedFile | undefined {
    return this.files.get(path);
  }

  /** The file at this path, which was there before the log if it is new to it. */
  at(path: string): LoggedFile {
    let file = this.files.get(path);
    if (!file) {
      file = new LoggedFile(path, this.isStored(path));
      this.files.set(path, file);
    }
    return file;
  }

  create(path: string): LoggedFile {
    this.unlink(path, false);
    const file = this.at(path);
    file.isSizeKnown = true;
    if (file.isStored) this.emit({ op: 'create', file: path });
    return file;
  }

  /** A file with no name, as O_TMPFILE makes. */
  createOrphan(path: string): LoggedFile {
    const file = new LoggedFile(this.orphanName(path), this.isStored(path));
    file.links.pop();
    file.isSizeKnown = true;
    this.orphans.set(file, path);
    if (file.isStored) this.emit({ op: 'create', file: file.name });
    return file;
  }

  /** The newest of the deleted files that had this path. */
  orphanAt(path: string): LoggedFile | undefined {
    return [...this.orphans].findLast(([, last]) => last === path)?.[0];
  }

  /** Whether `strace -y` would show the file so. */
  isCalled(file: LoggedFile, path: string, isDeleted: boolean): boolean {
    return file.links.length === 0 ? this.orphans.get(file) === path : isDeleted || file.links.includes(path);
  }

  /** The program opened `given`, and the kernel calls that `real`. */
  learn(given: string, real: string): void {
    const [from, to] = [directoryOf(given), directoryOf(real)];
    if (from !== to && given.slice(from.length) === real.slice(to.length)) this.realDirectories.set(from, to);
  }

  /** A symbolic link, which may lead to a directory. */
  symlink(target: string, path: string): void {
    const whole = normalised(target[0] === '/' ? target : directoryOf(path) + target);
    this.realDirectories.set(`${path}/`, whole.replace(/\/?$/, '/'));
  }

  real(path: string): string {
    const directory = directoryOf(path);
    const real = this.realDirectories.get(directory);
    return real === undefined || this.files.has(path) ? path : real + path.slice(directory.length);
  }

  /** Where the path leads, if the log made it a symbolic link. */
  followed(path: string): string {
    return this.files.has(path) ? path : (this.realDirectories.get(`${path}/`)?.slice(0, -1) ?? path);
  }

  link(file: LoggedFile, path: string): void {
    this.files.set(path, file);
    if (file.links.push(path) === 1) {
      this.orphans.delete(file);
      this.callIt(file, path);
    }
    this.admit(file, path);
  }

  /** The data goes with the last of the file's names and descriptors. */
  unlink(path: string, existed: boolean = true): void {
    const file = existed ? this.at(path) : this.files.get(path);
    if (!file) return;
    this.files.delete(path);
    file.links.splice(file.links.indexOf(path), 1);
    if (file.links.length > 0) {
      if (file.name === path) this.callIt(file, file.links[0]);
    } else if (file.descriptors > 0) {
      this.orphans.set(file, path);
      this.callIt(file, this.orphanName(path));
    } else this.delete(file);
  }

  /** Of a file, or of a directory with all that is in it. */
  rename(from: string, to: string): void {
    const file = this.files.get(from);
    if (file && file === this.files.get(to)) return;
    if (!file?.isSizeKnown) {
      for (const path of [...this.files.keys()].filter((each) => each.startsWith(`${from}/`)))
        this.move(path, to + path.slice(from.length));
    }
    this.move(from, to);
  }

  exchange(one: string, other: string): void {
    const between = this.orphanName(one);
    this.rename(one, between);
    this.rename(other, one);
    this.rename(between, other);
  }

  release(file: LoggedFile): void {
    if (--file.descriptors === 0 && this.orphans.delete(file)) this.delete(file);
  }

  /** At the end of the log, the program has ended too. */
  deleteOrphans(): void {
    for (const file of this.orphans.keys()) this.delete(file);
    this.orphans.clear();
  }

  private move(from: string, to: string): void {
    this.unlink(to, false);
    const file = this.at(from);
    this.files.delete(from);
    this.files.set(to, file);
    file.links[file.links.indexOf(from)] = to;
    if (file.name === from) this.callIt(file, to);
    this.admit(file, to);
  }

  /** A file that gets a name in the chosen directory is followed from then on, as one from before the log. */
  private admit(file: LoggedFile, path: string): void {
    if (file.isStored || file.isSpecial || !this.isStored(path)) return;
    if (file.wasWritten) this.count(MOVED_IN);
    file.name = path;
    file.isStored = true;
    file.toldBytes = -1;
  }

  private callIt(file: LoggedFile, name: string): void {
    if (file.isStored) this.emit({ op: 'rename', file: file.name, to: name });
    file.name = name;
  }

  private delete(file: LoggedFile): void {
    if (file.isStored) this.emit({ op: 'delete', file: file.name });
  }

  private orphanName(path: string): string {
    return `${path} (deleted ${++this.made})`;
  }

  private isStored(path: string): boolean {
    const { within } = this;
    return `${path}/`.startsWith(within) && (!NOT_STORED.test(path) || within.startsWith('/dev/shm/'));
  }
}
