/** All shapes, and the hierarchy over them. */
@unmanaged
export class Geometry {
  softenTerminator: bool;
}
