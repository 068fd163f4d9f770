# Why a taught program cannot be written or changed.
