import { useView, View } from '../../records/view';
import { meetsUnlikeFaces } from './search';

/** Whether any of so many paths from the view's camera meets two faces back to back that differ. */
export function findUnlikeFaces(view: usize, paths: u32): bool {
  useView(changetype<View>(view));
  for (let path: u32 = 0; path < paths; path++) if (meetsUnlikeFaces(path)) return true;
  return false;
}
