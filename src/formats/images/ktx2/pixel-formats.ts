import * as ktx from 'ktx-parse';
import { check } from '../byte-reader.js';

export type SampleType = 'byte' | 'short' | 'half' | 'float';

export const SAMPLE_BYTES: Readonly<Record<SampleType, number>> = { byte: 1, short: 2, half: 2, float: 4 };

export interface PixelFormat {
  /** Without it, the pixels are stored one by one. */
  readonly codec?: 'ETC1S' | 'UASTC';
  readonly type: SampleType;
  /** What each sample of a decoded pixel is: `r`, `g`, `b`, `a`, or `-` for one that means nothing. */
  readonly samples: string;
}

const plain = (type: SampleType, samples: string, ...codes: number[]): [number, PixelFormat][] =>
  codes.map((code) => [code, { type, samples }]);

const VULKAN_FORMATS = new Map<number, PixelFormat>([
  ...plain('byte', 'r', ktx.VK_FORMAT_R8_UNORM, ktx.VK_FORMAT_R8_SRGB),
  ...plain('byte', 'rg', ktx.VK_FORMAT_R8G8_UNORM, ktx.VK_FORMAT_R8G8_SRGB),
  ...plain('byte', 'rgb', ktx.VK_FORMAT_R8G8B8_UNORM, ktx.VK_FORMAT_R8G8B8_SRGB),
  ...plain('byte', 'bgr', ktx.VK_FORMAT_B8G8R8_UNORM, ktx.VK_FORMAT_B8G8R8_SRGB),
  ...plain('byte', 'rgba', ktx.VK_FORMAT_R8G8B8A8_UNORM, ktx.VK_FORMAT_R8G8B8A8_SRGB),
  ...plain('byte', 'bgra', ktx.VK_FORMAT_B8G8R8A8_UNORM, ktx.VK_FORMAT_B8G8R8A8_SRGB),
  ...plain('short', 'r', ktx.VK_FORMAT_R16_UNORM),
  ...plain('short', 'rg', ktx.VK_FORMAT_R16G16_UNORM),
  ...plain('short', 'rgb', ktx.VK_FORMAT_R16G16B16_UNORM),
  ...plain('short', 'rgba', ktx.VK_FORMAT_R16G16B16A16_UNORM),
  ...plain('half', 'r', ktx.VK_FORMAT_R16_SFLOAT),
  ...plain('half', 'rg', ktx.VK_FORMAT_R16G16_SFLOAT),
  ...plain('half', 'rgb', ktx.VK_FORMAT_R16G16B16_SFLOAT),
  ...plain('half', 'rgba', ktx.VK_FORMAT_R16G16B16A16_SFLOAT),
  ...plain('float', 'r', ktx.VK_FORMAT_R32_SFLOAT),
  ...plain('float', 'rg', ktx.VK_FORMAT_R32G32_SFLOAT),
  ...plain('float', 'rgb', ktx.VK_FORMAT_R32G32B32_SFLOAT),
  ...plain('float', 'rgba', ktx.VK_FORMAT_R32G32B32A32_SFLOAT),
]);

/** The colour model of UASTC HDR, for which ktx-parse has no name. */
const MODEL_UASTC_HDR = 167;

/**
 * The transcoder always gives four samples. These tables say what they are, by the channel numbers of the Khronos
 * Data Format Specification. A second ETC1S slice comes out as the fourth sample, whether it is alpha or green.
 */
const ETC1S_SAMPLES: Readonly<Record<string, string>> = { '0,15': 'rgba', 3: 'r---', '3,4': 'r--g', '3,15': 'r--a' };
const UASTC_SAMPLES: Readonly<Record<string, string>> = { 3: 'rgba', 4: 'r---', 5: 'r--g', 6: 'rg--' };

export function pixelFormatOf({ vkFormat, dataFormatDescriptor }: ktx.KTX2Container): PixelFormat {
  const [{ colorModel, samples }] = dataFormatDescriptor;
  const channels = samples.map(({ channelType }) => channelType & 15).join();
  if (colorModel === MODEL_UASTC_HDR) return { codec: 'UASTC', type: 'half', samples: 'rgb-' };
  if (colorModel === ktx.KHR_DF_MODEL_UASTC) {
    return { codec: 'UASTC', type: 'byte', samples: UASTC_SAMPLES[channels] ?? 'rgb-' };
  }
  if (colorModel === ktx.KHR_DF_MODEL_ETC1S) {
    return { codec: 'ETC1S', type: 'byte', samples: ETC1S_SAMPLES[channels] ?? 'rgb-' };
  }
  const format = VULKAN_FORMATS.get(vkFormat);
  const named = Object.entries(ktx).find(([name, code]) => name.startsWith('VK_FORMAT') && code === vkFormat);
  const advice = 'encode it as ETC1S or UASTC, or leave it uncompressed';
  check(format !== undefined, `its pixel format ${named?.[0] ?? vkFormat} is not supported; ${advice}`);
  return format;
}
