/** Less is not worth the pause. */
const MIN_BYTES = 64 << 20;

/**
 * Frees the arrays that reading a large scene has left behind. V8 would wait for more arrays to be made, but the build
 * and the threads take their memory elsewhere, so the garbage would lie under the render's peak.
 */
export async function releaseGarbage(): Promise<void> {
  const { arrayBuffers, heapUsed } = process.memoryUsage();
  // The pause grows with the heap, which in the caller's program may be large.
  if (arrayBuffers < Math.max(MIN_BYTES, 2 * heapUsed)) return;
  try {
    // The one way to ask for a collection that needs no flag. The session is within the process, and opens no port.
    const session = new (await import('node:inspector/promises')).Session();
    session.connect();
    await session.post('HeapProfiler.collectGarbage').finally(() => session.disconnect());
  } catch {
    // Node can be built or started without the inspector, and then only the peak is higher.
  }
}
