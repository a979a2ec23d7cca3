import { useWorld as bindWorld, World } from './records/world';

export function useWorld(address: usize): void {
  bindWorld(changetype<World>(address));
}
