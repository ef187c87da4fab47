require('./page.cjs')({ describe, test, expect }, require('webmocks/jest'));
