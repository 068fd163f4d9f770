caption-library-transfer = Transfer
caption-io-import = Import
caption-io-export = Export
caption-io-stop = Stop
caption-io-eject = Eject
channel-host = Serial line
channel-host-detail = { $port }, { $baud } baud
channel-stick = Stick
channel-folder = Shared folder
transfer-empty = Plug a stick in: it appears here by itself.
transfer-note = Import goes to the folder “{ $folder }”. { $name ->
        [none] To export, first choose a program in the library.
       *[other] Export takes “{ $name }”.
    }
transfer-replace = Replace the program?
transfer-replace-text = The library has “{ $subject }” already. That one goes to the bin, from which it can be restored.
transfer-receive = Receive a program
transfer-receive-text = A name for it. With no extension, it gets .nc.
caption-mode-stream = From line
caption-find-start-forward = To next %
caption-find-main-forward = To main block
lamp-reader-stop = Stream stopped
lamp-buffer-full = Buffer overrun
stream-title = Serial line { $port } · { $dialect }
stream-fill = Lines received: { $lines }. The buffer is { $share } % full.
