import { Refusal } from '../../core/base/problem';
import { MAX_DATABASE_BYTES } from '../../core/ca/transaction';
import { digestOf, type DigestQuery } from '../../core/inspect/database-digest';
import { DatabaseTable } from '../../core/inspect/database-table';
import { bytesOf, type Input } from './input';

// The jobs that read a CA's database.

async function read(input: Input): Promise<Uint8Array> {
  const bytes = await bytesOf(input, MAX_DATABASE_BYTES);
  if (bytes instanceof Uint8Array) return bytes;
  throw new Refusal(bytes.message);
}

const files = {
  async read(path: string, limit: number) {
    const bytes = await bytesOf({ path }, limit);
    return bytes instanceof Uint8Array ? bytes : undefined;
  },
};

let table = new DatabaseTable(new Uint8Array(), new Date(), 0);

export const DATABASE_JOBS = {
  async openTable(input: Input, expiryDays: number) {
    table = new DatabaseTable(await read(input), new Date(), expiryDays);
    return table.counts();
  },
  rows: (...values: Parameters<DatabaseTable['page']>) => table.page(...values),
  placeOfRow: (...values: Parameters<DatabaseTable['placeOf']>) => table.placeOf(...values),
  serials: (...values: Parameters<DatabaseTable['serials']>) => table.serials(...values),
  async digest(input: Input, query: DigestQuery) {
    const crl = query.crl && (await bytesOf({ path: query.crl.file }));
    return digestOf(await read(input), crl instanceof Uint8Array ? crl : undefined, query, new Date(), files);
  },
};
