#lang racket/base
;; Loads FILE once; then, for each line of input, prints the value of CALL with that line for PROGRAM.

(define-values (file call) (apply values (vector->list (current-command-line-arguments))))
(define programs (current-input-port))
(define answers (current-output-port))
(define (anything _) #t)
(define (describe raised) (if (exn? raised) (exn-message raised) (format "~e" raised)))

;; Runs `thunk` with no input and with `exit` made an error. Gives its value and what it printed.
(define (contained thunk)
  (define printed (open-output-string))
  (parameterize ([current-output-port printed]
                 [current-input-port (open-input-string "")]
                 [current-command-line-arguments (vector)]
                 [exit-handler (lambda (status) (error 'exit "status ~a" status))])
    (values (thunk) (get-output-string printed))))

;; The module's own namespace, so that it need export nothing. A module that throws has one too,
;; with the definitions made by then.
(define (enter path)
  (define (complain raised) (eprintf "~a\n" (describe raised)))
  (cond
    [(regexp-match? #rx"(^|\n)[^;\n]*(#lang |#reader|[(]module )" (call-with-input-file path (lambda (in) (read-bytes 100000 in))))
     (parameterize ([compile-enforce-module-constants #f])
       (module-declared? path #t))
     (with-handlers ([anything complain]) (dynamic-require path #f))
     (module->namespace path)]
    [else
     (namespace-require 'racket)
     (with-handlers ([anything complain]) (load path))
     (current-namespace)]))

(current-namespace (make-base-empty-namespace))
(define-values (namespace _) (contained (lambda () (enter (simplify-path (string->path file))))))

;; In quotes, PROGRAM stands for a string; elsewhere, for the text as it is.
(define (expression program)
  (define text
    (regexp-replace* #rx"\"PROGRAM\"|PROGRAM" call
                     (lambda (found) (if (equal? found "PROGRAM") program (format "~s" program)))))
  (read (open-input-string text)))

(define (answer program)
  (with-handlers ([anything (lambda (raised) (format "error: ~a" (describe raised)))])
    (define-values (value printed)
      (contained (lambda () (parameterize ([current-namespace namespace]) (eval (expression program))))))
    (cond
      [(void? value) (car (or (regexp-match #rx"[^\n]+(?=\n*$)" printed) '("#<void>")))]
      [(procedure? value) "<fun>"]
      [(and (string? value) (regexp-match? #px"\\S" value)) value]
      [else (parameterize ([error-print-width 4000] [print-graph #f]) (format "~e" value))])))

(for ([line (in-lines programs)])
  (write-string (regexp-replace* #px"\\s+" (answer line) " ") answers)
  (newline answers)
  (flush-output answers))
