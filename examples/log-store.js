// A key-value store that answers a put only once its log is safe, tested through a power cut.
import { createDrive } from '@flashlab/drive';

const RECORD = 512;

class Store {
  values = new Map();
  end = 0;
  /** The flush that is under way. Puts that come meanwhile share the next one. */
  flushing = undefined;
  nextFlush = undefined;

  constructor(drive) {
    this.drive = drive;
  }

  /** Reads the log up to its first empty record. */
  static async open(drive) {
    const store = new Store(drive);
    for (; ; store.end += RECORD) {
      const { data } = await drive.read(store.end, RECORD);
      if (data[0] === 0) return store;
      store.values.set(...JSON.parse(new TextDecoder().decode(data.subarray(0, data.indexOf(0)))));
    }
  }

  async put(key, value) {
    const record = new Uint8Array(RECORD);
    new TextEncoder().encodeInto(JSON.stringify([key, value]), record);
    this.end += RECORD;
    await this.drive.write(this.end - RECORD, record);
    await this.commit();
    this.values.set(key, value);
  }

  commit() {
    const flush = () => {
      this.nextFlush = undefined;
      this.flushing = this.drive.flush();
      return this.flushing;
    };
    this.nextFlush ??= Promise.resolve(this.flushing).then(flush);
    return this.nextFlush;
  }
}

class HastyStore extends Store {
  commit() {}
}

/** Eight clients put for 20 ms, and then the power fails. */
async function test(name, Kind, powerProtected) {
  const device = { preset: 'small', firmware: { write: { delay: '20us' } } };
  const scenario = { device, precondition: 'none', writeBuffer: { size: '1MiB', powerProtected } };
  const drive = await createDrive(scenario, { keepsData: true });
  const store = new Kind(drive);
  const client = async (id) => {
    for (let count = 0; ; count++) await store.put(`${id}:${count}`, count);
  };
  // Each ends with the error of a command that the cut took.
  const clients = Promise.allSettled([0, 1, 2, 3, 4, 5, 6, 7].map(client));
  await drive.sleep(20e6);
  await drive.cutPower();
  await clients;
  const { values } = await Store.open(drive);
  const lost = [...store.values].filter(([key, value]) => values.get(key) !== value);
  console.log(`${name.padEnd(34)}${String(store.values.size).padStart(5)} puts answered, ${lost.length} lost`);
}

await test('waits for its log', Store, false);
await test('does not wait', HastyStore, false);
await test('waits, on a drive with capacitors', Store, true);
