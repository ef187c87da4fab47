// The same work as `limit.js`. `run-script.js` starts this one with another setting of the allocator.
import './limit.js';
