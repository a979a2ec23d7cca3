import type { ChildProcess } from 'node:child_process';

const undos = new Set<() => void>();

function undoAll(): void {
  for (const undo of undos) {
    try {
      undo();
    } catch {
      // The process is ending, and the others still deserve their turn.
    }
  }
}

/** Runs `undo` if the process exits first, as on `process.exit` or an uncaught error. Returns what calls that off. */
export function atExit(undo: () => void): () => void {
  if (undos.size === 0) process.on('exit', undoAll);
  undos.add(undo);
  return () => {
    if (undos.delete(undo) && undos.size === 0) process.off('exit', undoAll);
  };
}

/** For a child in a process group of its own, which would otherwise outlive this process. */
export function killAtExit(child: ChildProcess): void {
  const forget = atExit(() => child.kill('SIGKILL'));
  child.on('close', forget);
}
