// Another model under a bump map or a normal map. `shade` applies the outermost one to the BSDF's own frame; one that
// is inside a mix or a coat becomes a BSDF of its own, whose world is the local space of the model around it.
import { Frame } from '../../math/frame';
import { vec3 } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { Bsdf, Scattering } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Model } from '../scattering';
import { attach } from '../shading-frame';
import { lookUp } from '../table';
import { TiltedMaterial, tiltFrame } from '../tilt';
import { borrowWrapper } from './filtered';

@unmanaged
export class Tilted extends Scattering {
  bsdf: Bsdf;
}

export function lookUpTilted(material: TiltedMaterial, surface: Surface, frame: Frame): Scattering {
  const bsdf = borrow<Bsdf>();
  tiltFrame(bsdf, material, surface, frame.normal);
  const inner = lookUp(material.inner, surface, bsdf);
  bsdf.tangent = frame.toLocal(bsdf.tangent);
  bsdf.bitangent = frame.toLocal(bsdf.bitangent);
  bsdf.normal = frame.toLocal(bsdf.normal);
  attach(bsdf, inner, vec3(0, 0, 1), vec3(0, 0, 1));
  const tilted = borrowWrapper<Tilted>(Model.Tilted, inner);
  tilted.sided = true;
  tilted.bsdf = bsdf;
  return tilted;
}
