import { clamp } from '../../../../domain/clamp.js';
import { add, scale, type Vec3 } from '../../../../domain/matrix.js';
import type { Emission, Texture } from '../../../../domain/scene/texture.js';
import { CompoundKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packing } from '../../../../runtime/packing.js';
import { isConstant, meanOf } from '../../textures/pack-texture.js';
import type { Packer } from '../builder.js';

/** A shape has one emission, so that of a mix is exact only where its parts' can be folded into one. */
function mixedEmission(
  packing: Packing,
  first: Emission | undefined,
  second: Emission | undefined,
  ratio: Texture,
): Emission {
  const share = clamp(meanOf(packing, ratio, 'data').reduce((a, b) => a + b) / 3, 0, 1);
  const shares = [1 - share, share];
  const parts = [first, second].flatMap((part, index) =>
    part ? [{ ...part, scale: scale(part.scale, shares[index]) }] : [],
  );
  const manner = ({ asPower, twoSided, coneAngle }: Emission): string => `${asPower} ${twoSided} ${coneAngle}`;
  const foldable =
    parts.length === 1 ||
    (parts.every(({ radiance }) => isConstant(radiance)) && manner(parts[0]) === manner(parts[1]));
  if (!foldable || !isConstant(ratio))
    packing.warn({
      message:
        'a mix emits the mean of its parts’ light, in the manner of the first that emits; give the mix an emission of its own',
    });
  if (parts.length === 1) return parts[0];
  const meanRadiance = (part: Emission): Vec3 => {
    const [r, g, b] = meanOf(packing, part.radiance, 'color');
    return [r * part.scale[0], g * part.scale[1], b * part.scale[2]];
  };
  return { ...parts[0], radiance: add(meanRadiance(parts[0]), meanRadiance(parts[1])), scale: [1, 1, 1] };
}

export const packMix: Packer<'mix'> = (builder, material) => {
  const [first, second] = [builder.part(material.first), builder.part(material.second)];
  if ((first.emission || second.emission) && !material.emission)
    builder.emission = mixedEmission(builder.packing, first.emission, second.emission, material.ratio);
  return builder.create(Layout.PairMaterial, CompoundKind.Mix, {
    first: first.address,
    second: second.address,
    ratio: builder.data(material.ratio),
  });
};
