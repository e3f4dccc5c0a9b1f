;;; ecbpv.el --- ecbpv for Emacs, with Eglot  -*- lexical-binding: t -*-
;; Load this file from your init file.

(require 'eglot)

(define-derived-mode ecbpv-mode prog-mode "ecbpv"
  "Major mode for ecbpv scripts."
  (setq-local comment-start "-- "))

(add-to-list 'auto-mode-alist '("\\.ecbpv\\'" . ecbpv-mode))
(add-to-list 'eglot-server-programs '(ecbpv-mode "ecbpv" "lsp"))
(add-hook 'ecbpv-mode-hook #'eglot-ensure)

(provide 'ecbpv)
