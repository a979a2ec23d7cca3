export { useScratch } from './scratch';
