package kpipe.syntax

import kpipe.KpipeException
import kpipe.testing.FuzzSpec

class MapCommentFuzzSpec :
    FuzzSpec(
        "a\n/*# sourceMappingURL=data:application/json;base64,e30= */",
        "a\r\n//# sourceMappingURL=a.js.map\r\n",
        refusal = KpipeException::class.java,
        parse = { text -> MapComment.find(text)?.inlineJson() },
    )
