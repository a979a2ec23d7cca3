import { useWorld as bindWorld, World } from './world';

export function useWorld(address: usize): void {
  bindWorld(changetype<World>(address));
}
