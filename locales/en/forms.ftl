# Why a cycle dialogue cannot write its frames.
