require('./fake-timers.cjs')({ test, expect, afterEach }, jest, require('webmocks/jest'));
