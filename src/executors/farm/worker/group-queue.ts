/**
 * Lets tasks of one group run side by side, and groups one after another in their order of arrival. A pool holds one
 * batch's `shared` at a time, and two scenes' pools at once would be twice the threads that were asked for.
 */
export class GroupQueue {
  private last: { readonly group?: string; readonly start: Promise<unknown>; end: Promise<unknown> } = {
    start: Promise.resolve(),
    end: Promise.resolve(),
  };

  run<T>(group: string, task: () => Promise<T>): Promise<T> {
    if (this.last.group !== group) this.last = { group, start: this.last.end, end: this.last.end };
    const result = this.last.start.then(task);
    this.last.end = Promise.allSettled([this.last.end, result]).then(() => {});
    return result;
  }
}
