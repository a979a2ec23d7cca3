import { firstValueFrom, fromEvent, map, race, share } from 'rxjs';

const stalls = fromEvent(process, 'beforeExit').pipe(
  map((): never => {
    throw new Error('its promise never settles');
  }),
  share(),
);

/** Rejects if Node runs out of work first, where it would otherwise exit without a word and lose the picture. */
export function unlessStalled<T>(result: T | Promise<T>): Promise<T> {
  return firstValueFrom(race(Promise.resolve(result), stalls));
}
