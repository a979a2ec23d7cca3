import { Child } from './tree';

/** All shapes, and the hierarchy over them. */
@unmanaged
export class Geometry {
  /** 0 if there are no shapes. */
  root: Child;
  softenTerminator: bool;
}
