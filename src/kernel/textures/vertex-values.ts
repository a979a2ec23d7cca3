// What textures read from the vertices of a mesh.
import { broadcast, broadcastX, Spectrum } from '../math/vector';
import { Surface } from '../records/surface';

export const enum VertexChannel {
  None,
  Color,
  Alpha,
}

/** It is 1 where there is no surface, or no mesh with that channel. */
export function vertexValue(channel: VertexChannel, surface: Surface | null): Spectrum {
  if (!surface) return broadcast(1);
  if (channel === VertexChannel.Color) return surface.color;
  const mesh = surface.mesh;
  const alphas = mesh ? mesh.alphas : null;
  return alphas ? broadcastX(surface.interpolate(alphas, 1)) : broadcast(1);
}
