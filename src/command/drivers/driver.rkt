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
(define-values (namespace _)
  (with-handlers ([anything (lambda (raised) (eprintf "~a\n" (describe raised)) (exit 1))])
    (contained (lambda () (enter (simplify-path (string->path file)))))))

;; In quotes, PROGRAM stands for a string; elsewhere, for the text as it is.
(define (expression program)
  (define text
    (regexp-replace* #rx"\"PROGRAM\"|PROGRAM" call
                     (lambda (found) (if (equal? found "PROGRAM") program (format "~s" program)))))
  (read (open-input-string text)))

(define (evaluate form) (parameterize ([current-namespace namespace]) (eval form)))
(define (slowly program) (evaluate (expression program)))

;; Compiling each call takes a millisecond. Where PROGRAM is quoted, the call is compiled once.
(define quickly
  (with-handlers ([anything (lambda (_) slowly)])
    (define text (regexp-replace* #rx"'PROGRAM" (regexp-replace* #rx"\"PROGRAM\"" call "bigstep-text") "bigstep-datum"))
    (define compiled (evaluate `(lambda (bigstep-text bigstep-datum) ,(read (open-input-string text)))))
    (cond
      [(regexp-match? #rx"PROGRAM" text) slowly]
      [(regexp-match? #rx"'PROGRAM" call) (lambda (program) (compiled program (read (open-input-string program))))]
      [else (lambda (program) (compiled program #f))])))

(define (answer run program)
  (with-handlers ([anything (lambda (raised) (format "error: ~a" (describe raised)))])
    (define-values (value printed) (contained (lambda () (run program))))
    (cond
      [(void? value) (car (or (regexp-match #rx"[^\n]+(?=\n*$)" printed) '("#<void>")))]
      [(procedure? value) "<fun>"]
      [(and (string? value) (regexp-match? #px"\\S" value)) value]
      [else (parameterize ([error-print-width 4000] [print-graph #f]) (format "~e" value))])))

;; A language may have a `quote` of its own, so the quick way has to agree on the first programs.
(for/fold ([run quickly] #:result (void)) ([line (in-lines programs)] [count (in-naturals)])
  (define trying? (and (< count 30) (not (eq? run slowly))))
  (define text (answer (if trying? slowly run) line))
  (write-string (regexp-replace* #px"\\s+" text " ") answers)
  (newline answers)
  (flush-output answers)
  (if (and trying? (not (equal? text (answer run line)))) slowly run))
