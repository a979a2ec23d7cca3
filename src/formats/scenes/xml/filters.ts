import type { FilterInput } from '../../../domain/scene/film.js';
import type { Plugin } from './plugin.js';

const GAUSSIAN: FilterInput = { type: 'gaussian', radius: 2, sigma: 0.5 };

const FILTERS: Readonly<Record<string, (filter: Plugin) => FilterInput>> = {
  box: (filter) => ({ type: 'box', radius: filter.number('radius') }),
  tent: (filter) => ({ type: 'tent', radius: filter.number('radius') }),
  gaussian(filter) {
    const sigma = filter.number('stddev') ?? 0.5;
    return { type: 'gaussian', sigma, radius: filter.number('radius') ?? 4 * sigma };
  },
  mitchell: (filter) => ({
    type: 'mitchell',
    radius: filter.number('radius'),
    b: filter.number('B'),
    c: filter.number('C'),
  }),
  catmullrom: () => ({ type: 'mitchell', b: 0, c: 0.5 }),
  lanczos: (filter) => ({ type: 'lanczos', radius: filter.number('lobes') ?? 3 }),
};

/** The `<rfilter>` of a film or a camera. */
export function filterIn(owner: Plugin | undefined): FilterInput {
  const filter = owner?.only('rfilter');
  return filter?.trace({ ...(filter.choose(FILTERS, 'a Gaussian stands in')?.(filter) ?? GAUSSIAN) }) ?? GAUSSIAN;
}
