export { useScratch } from './scratch';

/** JavaScript fills shared memory element by element, which is several times slower. */
export function zeroBytes(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes);
}
