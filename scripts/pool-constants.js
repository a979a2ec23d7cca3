// V8 builds each vector constant from immediates, in three or four instructions, and each float in two.
// Loading one from memory takes a single instruction, which gains about 3%.

/** In the kernel's constant pages, well above its own static data. */
const POOL_ADDRESS = 2 ** 19;
const CONSTANT = /\((v128|f32|f64)\.const ([^)]+)\)/g;

/** The bytes of a constant in the text format; undefined for a NaN, whose payload JavaScript may not keep. */
function bytesOf(type, text) {
  if (type === 'v128') return Buffer.from(Uint32Array.from(text.split(' ').slice(1), Number).buffer);
  const value = Number(text.replace('inf', 'Infinity'));
  return Number.isNaN(value) ? undefined : Buffer.from((type === 'f32' ? Float32Array : Float64Array).of(value).buffer);
}

/** All zeros and all ones take one instruction already. */
const isCheap = (bytes) => [0, 255].some((value) => bytes.every((byte) => byte === value));

/** The text of a module, with functions that load their constants from a table. */
export function poolConstants(text) {
  const places = new Map();
  const entries = [];
  const pooled = (constant, type, value) => {
    const bytes = bytesOf(type, value);
    if (!bytes || isCheap(bytes)) return constant;
    if (!places.has(constant)) {
      places.set(constant, POOL_ADDRESS + 16 * entries.length);
      entries.push(Buffer.concat([bytes], 16));
    }
    return `(${type}.load (i32.const ${places.get(constant)}))`;
  };
  const firstFunction = text.indexOf('\n (func ');
  const functions = text.slice(firstFunction).replace(CONSTANT, pooled);
  const data = Buffer.concat(entries).toString('hex').replace(/../g, '\\$&');
  return `${text.slice(0, firstFunction)} (data (i32.const ${POOL_ADDRESS}) "${data}")${functions}`;
}
