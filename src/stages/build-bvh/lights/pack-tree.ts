import type { Address, Heap } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import { LightClusters } from './clusters.js';
import { enclose } from './enclosure.js';
import type { NumberedLight } from './packed-light.js';
import { type Cluster, INDEX, INTENSITY, ROW_SIZE, rowsOf, sizeOf } from './rows.js';

const WIDTH = 4;
/** A point counts as at least this many of a cluster's radii from its centre. */
const NEAREST = 0.3;
/** The least share of the whole that a child counts for, so that none is lost to underflow. */
const DIMMEST = 1e-18;

interface Build {
  readonly heap: Heap;
  readonly sources: readonly NumberedLight[];
  readonly clusters: LightClusters;
  readonly totalIntensity: number;
}

/** Up to four children, by splitting the costliest until there are enough. */
function childrenOf(clusters: LightClusters, cluster: Cluster): Cluster[] {
  const children: Cluster[] = [];
  if (sizeOf(cluster) <= WIDTH) {
    for (let light = cluster.start; light < cluster.end; light++) children.push(clusters.cluster(light, light + 1));
    return children;
  }
  children.push(cluster);
  while (children.length < WIDTH) {
    const costliest = children
      .filter((child) => sizeOf(child) > 1)
      .reduce((a, b) => ((b.cost - a.cost || sizeOf(b) - sizeOf(a)) > 0 ? b : a));
    children.splice(children.indexOf(costliest), 1, ...clusters.split(costliest));
  }
  return children;
}

function packNode(build: Build, cluster: Cluster, parent: Address, slot: number): Address {
  const { heap, sources, clusters, totalIntensity } = build;
  const node = heap.allocate(Layout.LightNode.size + WIDTH * Uint32Array.BYTES_PER_ELEMENT);
  const children = childrenOf(clusters, cluster);
  const bounds = children.map((child) => enclose(clusters.rows, child));
  const references = children.map((child, lane) => {
    if (sizeOf(child) > 1) return packNode(build, child, node, lane);
    const { address, id } = sources[clusters.rows[child.start * ROW_SIZE + INDEX]];
    heap.write(Layout.Light, address, { node, slot: lane });
    return id;
  });
  // The list of children follows the node, in the same cache line as its last fields.
  const list = node + Layout.LightNode.size;
  heap.view(Uint32Array, list, WIDTH).set(references);
  heap.write(Layout.LightNode, node, {
    centerX: bounds.map(({ center }) => center[0]),
    centerY: bounds.map(({ center }) => center[1]),
    centerZ: bounds.map(({ center }) => center[2]),
    radius: bounds.map(({ radius }) => radius),
    maxInverseDistance: bounds.map(({ radius }) => 1 / (NEAREST * radius)),
    axisX: bounds.map(({ axis }) => axis[0]),
    axisY: bounds.map(({ axis }) => axis[1]),
    axisZ: bounds.map(({ axis }) => axis[2]),
    cosSpread: bounds.map(({ cosSpread }) => cosSpread),
    sinSpread: bounds.map(({ cosSpread }) => Math.sqrt(1 - cosSpread ** 2)),
    cosCutoff: bounds.map(({ cosCutoff }) => cosCutoff),
    intensity: children.map((child) => Math.max(child.box[INTENSITY] / totalIntensity, DIMMEST)),
    children: list,
    leaves: children.reduce((bits, child, lane) => (sizeOf(child) === 1 ? bits | (1 << lane) : bits), 0),
    parent,
    slot,
  });
  return node;
}

/** The root `LightNode` over lights that all have bounds. Each light's record is told its place. */
export function packTree(heap: Heap, sources: readonly NumberedLight[]): Address {
  const clusters = new LightClusters(rowsOf(sources));
  const root = clusters.cluster(0, sources.length);
  return packNode({ heap, sources, clusters, totalIntensity: root.box[INTENSITY] }, root, 0, 0);
}
