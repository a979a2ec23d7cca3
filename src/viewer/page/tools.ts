export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export const rounded = (value: number): string => String(Number(value.toPrecision(3)));

/**
 * Runs `task` whenever asked, but one run at a time: all that ask during a run share the next. A run fails only if the
 * server has gone, which the status shows.
 */
export function oneAtATime(task: () => Promise<void>): () => Promise<void> {
  let last = Promise.resolve();
  let waiting = false;
  return () => {
    if (waiting) return last;
    waiting = true;
    last = last.then(() => {
      waiting = false;
      return task().catch(() => {});
    });
    return last;
  };
}
