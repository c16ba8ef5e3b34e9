#lang plai
;; An interpreter for the level `fae`, as a course would have it: no command line, and tests that print.
;;   bigstep check --level fae --racket fae.rkt --call "(interp (parse 'PROGRAM) (mtSub))"

(define-type FAE
  [num (n number?)]
  [add (left FAE?) (right FAE?)]
  [sub (left FAE?) (right FAE?)]
  [id (name symbol?)]
  [with (name symbol?) (init FAE?) (body FAE?)]
  [fun (param symbol?) (body FAE?)]
  [app (callee FAE?) (arg FAE?)])

(define-type Value
  [numV (n number?)]
  [closureV (param symbol?) (body FAE?) (env Env?)])

(define-type Env
  [mtSub]
  [aSub (name symbol?) (value Value?) (rest Env?)])

(define (parse s)
  (match s
    [(? number?) (num s)]
    [(? symbol?) (id s)]
    [(list '+ a b) (add (parse a) (parse b))]
    [(list '- a b) (sub (parse a) (parse b))]
    [(list 'with (list (? symbol? x) init) body) (with x (parse init) (parse body))]
    [(list 'fun (list x) body) (fun x (parse body))]
    [(list f a) (app (parse f) (parse a))]))

(define (lookup x env)
  (type-case Env env
    [mtSub () (error 'lookup "free identifier ~a" x)]
    [aSub (name value rest) (if (symbol=? x name) value (lookup x rest))]))

(define (interp e env)
  (define (operate op a b) (numV (op (numV-n (interp a env)) (numV-n (interp b env)))))
  (type-case FAE e
    [num (n) (numV n)]
    [add (a b) (operate + a b)]
    [sub (a b) (operate - a b)]
    [id (x) (lookup x env)]
    [with (x init body) (interp body (aSub x (interp init env) env))]
    [fun (x body) (closureV x body env)]
    [app (f a)
         (let ([callee (interp f env)] [value (interp a env)])
           (interp (closureV-body callee) (aSub (closureV-param callee) value (closureV-env callee))))]))

(test (interp (parse '{with {x 1} {+ x x}}) (mtSub)) (numV 2))
