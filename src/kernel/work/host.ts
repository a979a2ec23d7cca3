/** The thread that runs the kernel takes a copy of these bytes, as the next piece of a unit's output. */
export declare function deliver(channel: i32, address: usize, bytes: usize): void;
